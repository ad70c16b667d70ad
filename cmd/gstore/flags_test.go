package main

import (
	"fmt"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gstore-db/gstore/internal/testing/promise"
)

func TestTheCommandsAndFlagsAreTheRecordedOnes(t *testing.T) {
	promise.Keep(t, "testdata/flags.txt", featuresOf(newRootCommand()))
}

func featuresOf(cmd *cobra.Command) []string {
	features := []string{cmd.CommandPath()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if features = append(features, fmt.Sprintf("%s --%s", cmd.CommandPath(), f.Name)); f.Shorthand != "" {
			features = append(features, fmt.Sprintf("%s -%s", cmd.CommandPath(), f.Shorthand))
		}
	})
	for _, sub := range cmd.Commands() {
		features = append(features, featuresOf(sub)...)
	}
	return features
}
