// Gstore is the command line of the gstore graph database. Run "gstore help" for its
// commands, or see docs/cli.md.
//
// It turns flags into calls of the root package and results into text, and has no logic that
// a Go program would miss. Each command has a file, which adds it with register or
// registerUnder. Results go to standard output, and all else to standard error. Stored text
// passes through internal/safetext on its way out. The exit status follows from the class of
// the error that a command returns.
package main
