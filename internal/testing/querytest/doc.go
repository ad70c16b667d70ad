// Package querytest runs queries for tests, through the root package, and writes their values as text.
//
// A database that it opens is checked when its test ends.
package querytest
