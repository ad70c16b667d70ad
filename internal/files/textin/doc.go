// Package textin is the one place where bytes become text. It undoes compression,
// finds the encoding, and cuts the text into chunks of whole rows.
//
// It refuses, with [schema.ErrLimit], input that expands like a decompression bomb
// and a row that does not end. It replaces no byte of a file that it takes for
// UTF-8, so readers must check each row and can say where a bad byte stands.
package textin
