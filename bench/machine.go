package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
)

func describeMachine() string {
	text := fmt.Sprintf("%d cores of %s", runtime.NumCPU(), cmp.Or(procField("cpuinfo", "model name"), runtime.GOARCH))
	if kB, err := strconv.ParseFloat(strings.TrimSuffix(procField("meminfo", "MemTotal"), " kB"), 64); err == nil {
		text += fmt.Sprintf(" and %.0f GiB", kB/(1<<20))
	}
	return text + " (" + runtime.GOOS + ")"
}

// procField is empty on a system that has no such file.
func procField(file, name string) string {
	content, _ := os.ReadFile("/proc/" + file)
	for line := range strings.Lines(string(content)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func describeVersions() string {
	versions := []string{runtime.Version()}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			for _, binding := range []string{"go-kuzu", "duckdb-go", "go-sqlite3"} {
				if strings.HasSuffix(strings.TrimSuffix(module.Path, "/v2"), "/"+binding) {
					versions = append(versions, binding+" "+module.Version)
				}
			}
		}
	}
	return strings.Join(versions, ", ")
}
