package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// enumValue is a flag that takes one of a few words.
type enumValue struct {
	value   *string
	allowed []string
}

func (c enumValue) String() string { return *c.value }
func (c enumValue) Type() string   { return strings.Join(c.allowed, "|") }

func (c enumValue) Set(word string) error {
	word = strings.ToLower(word)
	// Either word asks for the form that people read.
	if first := c.allowed[0]; word == "text" && first == "table" || word == "table" && first == "text" {
		word = first
	}
	if !slices.Contains(c.allowed, word) {
		return fmt.Errorf("use %s", alternatives(c.allowed))
	}
	*c.value = word
	return nil
}

// choiceFlag adds a flag that takes one of the allowed words, by default the first.
func choiceFlag(cmd *cobra.Command, name, usage string, allowed ...string) *string {
	value := allowed[0]
	cmd.Flags().Var(enumValue{&value, allowed}, name, usage)
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp))
	return &value
}

// formatFlag adds --format, whose default is the first of the formats.
func formatFlag(cmd *cobra.Command, formats ...string) *string {
	return choiceFlag(cmd, "format", "the form of the output", formats...)
}
