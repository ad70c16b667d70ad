package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C lets the work clean up. A second one ends the process at once.
	context.AfterFunc(ctx, stop)
	root := newRootCommand()
	cmd, err := unknownCommand(root, os.Args[1:])
	if err == nil {
		cmd, err = root.ExecuteContextC(ctx)
	}
	os.Exit(reportOutcome(cmd, err))
}

// commands holds the makers of commands by the name of their parent, which is empty for the root.
var commands = map[string][]func() *cobra.Command{}

// register adds a command. Call it from an init function.
func register(command func() *cobra.Command) { registerUnder("", command) }

// registerUnder adds a subcommand, such as list under view.
func registerUnder(parent string, command func() *cobra.Command) {
	commands[parent] = append(commands[parent], command)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "gstore",
		Short: "An embedded graph database, whose queries need not slow down as the graph grows",
		Example: `  gstore demo
  gstore import social.gstore people.csv knows.csv
  gstore query social.gstore 'MATCH (n) RETURN count(n)'`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(flagError)
	addChildren(root, "")
	addCompletion(root)
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example, help.Args = "  gstore help view create", knownTopic
	}
	return root
}

// addCompletion adds cobra's own command, and makes it behave as the others do.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(gstore completion bash)"
		completion.Args, completion.RunE = cobra.ArbitraryArgs, requireSubcommand
		for _, shell := range completion.Commands() {
			shell.Example, shell.Args = "  "+shell.CommandPath(), arguments()
		}
	}
}

func addChildren(parent *cobra.Command, name string) {
	for _, newCommand := range commands[name] {
		child := newCommand()
		parent.AddCommand(child)
		addChildren(child, child.Name())
	}
	if parent.HasSubCommands() && !parent.Runnable() {
		parent.Args, parent.RunE = cobra.ArbitraryArgs, requireSubcommand
	}
}
