// Package kerneltest gives the matching kernels problems over pairs in memory, with no store
// under them, and answers those problems by brute force.
package kerneltest
