// Package cell turns the text of one cell into a value, and finds the type of a
// column from its cells.
//
// A column with a declared type accepts the common spellings of that type. Nothing
// is guessed: text with two readings, such as 03/04/2020 or 1,234, is an error
// unless a setting or another cell settles it. Inference picks a type other than
// text only if every cell keeps its meaning in it.
package cell
