// Package jsonl reads and writes JSON Lines in APOC's form, the one format that holds every graph exactly.
// It also reads the same records from one array, or indented.
package jsonl
