// Package measure times the same work on several systems, and checks that their answers agree.
//
// A system may offer several formulations. Each is tried, all that finish must give the same
// answer, and only the fastest is measured. A time that was cut off is a lower bound.
package measure
