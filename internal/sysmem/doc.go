// Package sysmem finds how much memory the process may use.
package sysmem
