// Package input opens the sources of an import, and holds what the readers of all formats
// share: the options, a [Stream] of decompressed and decoded text, and a [Report] on each source.
//
// It knows no format. Every error that leaves [ReadAll] names its file, once.
package input
