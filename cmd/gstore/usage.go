package main

import (
	"errors"
	"fmt"
	"slices"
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
	names := commandNames(cmd)
	if len(args) == 0 {
		return usagef("a command is missing: use %s", alternatives(names))
	}
	if nearest, ok := spelling.Nearest(args[0], names); ok {
		return usagef("unknown command %s; did you mean %s?", safetext.Excerpt(args[0]), nearest)
	}
	return usagef("unknown command %s: use %s", safetext.Excerpt(args[0]), alternatives(names))
}

func commandNames(parent *cobra.Command) (names []string) {
	for _, child := range parent.Commands() {
		if child.IsAvailableCommand() {
			names = append(names, child.Name())
		}
	}
	return names
}

// unknownCommand refuses a word that should name a command and does not, and returns the group
// that lacks it. Cobra would look at the flags first, and blame one of them or show help.
func unknownCommand(root *cobra.Command, args []string) (*cobra.Command, error) {
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) { // cobra adds that command later
		return root, nil
	}
	group, rest, _ := root.Find(args) // it fails only for a command that does not check its arguments
	if !group.HasSubCommands() {
		return group, nil
	}
	group.InitDefaultHelpFlag()
	group.InitDefaultVersionFlag()
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.AddFlagSet(group.Flags())
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.SetInterspersed(false)
	_ = flags.ParseAll(rest, func(*pflag.Flag, string) error { return nil }) // cobra reports what is wrong with a flag
	words := flags.Args()
	if len(words) == 0 {
		return group, nil
	}
	// A flag may have taken a command for its value, and then it is the flag that is wrong.
	upToWord := rest[:len(rest)-len(words)+1]
	names := commandNames(group)
	if slices.ContainsFunc(upToWord, func(word string) bool { return word == "help" || slices.Contains(names, word) }) {
		return group, nil
	}
	// A command with arguments of its own judges any word that is not like a subcommand.
	if _, alike := spelling.Nearest(words[0], names); len(group.ValidArgs) > 0 && (!alike || slices.Contains(group.ValidArgs, words[0])) {
		return group, nil
	}
	return group, requireSubcommand(group, words)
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
