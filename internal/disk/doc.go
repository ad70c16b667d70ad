// Package disk has the calls on whose order durability rests: the writes to a database
// file, and the flushes of files and folders. They pass through here so that a test can
// record them, hold them up or fail them.
package disk
