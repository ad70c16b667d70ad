// Package bind turns the syntax tree of a query into a logical plan. It resolves names, checks
// types, and finds every fault that shows in the text, as a [*syntax.Error].
//
// It translates clause by clause, and improves nothing: that is the work of package rule.
package bind
