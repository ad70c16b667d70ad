// Package durability has only tests, of the promises in docs/guarantees.md: kills, power
// losses, failed writes, damage, backups, readers beside a writer, limits, a soak, and the file
// that is kept of each format.
//
// They use the public API, and package disk to see its writes and flushes. The flags -kills,
// -losses, -damages and -soak give the long forms.
package durability
