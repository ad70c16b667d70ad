// Package pagecache drops the pages of one file from the system's cache, and leaves all others.
package pagecache
