// Package durability has only tests, of the promises in docs/guarantees.md: kills, failed
// writes, damage, backups, limits, a soak, and the file that is kept of each format.
//
// They use the public API alone. The flags -kills, -damages and -soak give the long forms.
package durability
