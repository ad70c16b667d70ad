// Package vf2 compiles and drives a small program around Boost's VF2, the baseline of the
// papers. The graph is in its memory before any clock starts.
package vf2
