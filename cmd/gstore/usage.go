package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gstore-db/gstore/internal/lang/spelling"
	"github.com/gstore-db/gstore/internal/safetext"
)

// usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usagef returns an error that exits with status 2 and points to the command's help.
func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// arguments checks a command's arguments against their names, which are written as in its
// help: "DB" is required, "[QUERY]" is optional, and "[FILE...]" takes any number.
func arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) && !strings.HasPrefix(names[len(args)], "[") {
			return usagef("%s is missing", strings.TrimSuffix(names[len(args)], "..."))
		}
		if len(args) > len(names) && (len(names) == 0 || !strings.Contains(names[len(names)-1], "...")) {
			return usagef("unexpected argument %s; if it belongs to the one before it, put quotes around both", safetext.Excerpt(args[len(names)]))
		}
		return nil
	}
}

// requireSubcommand runs when a group of commands is given none of its own.
func requireSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 && !cmd.HasParent() {
		return cmd.Help()
	}
	var names []string
	for _, child := range cmd.Commands() {
		if child.IsAvailableCommand() {
			names = append(names, child.Name())
		}
	}
	if len(args) == 0 {
		return usagef("a command is missing: use %s", alternatives(names))
	}
	if nearest, ok := spelling.Nearest(args[0], names); ok {
		return usagef("unknown command %s; did you mean %s?", safetext.Excerpt(args[0]), nearest)
	}
	return usagef("unknown command %s: use %s", safetext.Excerpt(args[0]), alternatives(names))
}

// knownTopic refuses help on a command that does not exist.
func knownTopic(cmd *cobra.Command, args []string) error {
	if topic, rest, err := cmd.Root().Find(args); err == nil && len(rest) > 0 && topic.HasSubCommands() {
		return requireSubcommand(topic, rest)
	}
	return nil
}

// flagError makes a usage error of err, and names the flag that may have been meant.
func flagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		if nearest, ok := spelling.Nearest(unknown.GetSpecifiedName(), names); ok {
			return usagef("%w; did you mean --%s?", err, nearest)
		}
	}
	return usageError{err}
}

// alternatives joins words as in "a, b or c".
func alternatives(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
