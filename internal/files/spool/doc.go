// Package spool holds bytes that are written once and then read, in memory while
// they are few and in a temporary file after that.
//
// The file has mode 0600. Where the system allows it, its name is removed as soon
// as it is open, so that not even a killed process leaves it behind.
package spool
