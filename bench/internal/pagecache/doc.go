// Package pagecache puts the pages of one file in the system's cache, or drops them, and leaves all others.
package pagecache
