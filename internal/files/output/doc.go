// Package output holds what the writers of all formats share: a buffered [Writer], and the
// typed [Columns] of a format that declares its properties ahead of the data.
//
// A graph that a format cannot hold is refused before anything is written.
package output
