// Package everyday holds tests only. Through the public API, they hold ordinary queries to their rows and
// to reading only what they need: those of an application, and those that take each access path of the planner.
package everyday
