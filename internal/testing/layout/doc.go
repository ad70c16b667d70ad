// Package layout has only tests, of the module as a whole: that imports go one way, and
// that the exported API is the one recorded in testdata/api.txt.
package layout
