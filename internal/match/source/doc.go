// Package source binds patterns to stored data, for the kernels of package match.
//
// It is the one place where labels, types and conditions are applied and where reads
// are counted. Views and fetch plans supply other lists and other origins of candidates,
// and get the same semantics.
//
// A [Binding] lasts for as long as the store's epoch and its own [Binding.Shape] stay
// the same, across many transactions. It opens readers on first use, and
// [Binding.Reset] makes it let go of them.
package source
