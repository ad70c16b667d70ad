package vf2

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// Graph is undirected. Its nodes are numbered from 0.
type Graph struct {
	Nodes []Node
	Edges [][2]uint32
}

// Node has a small number for a label, and one property.
type Node struct{ Label, Value int32 }

// Pattern is matched by distinct nodes, which may have further edges among them.
type Pattern struct {
	Nodes []Test
	Edges [][2]uint32
}

// Test asks for a label, and for a value from Least to Greatest.
type Test struct{ Label, Least, Greatest int32 }

// Order is the order in which the nodes of a pattern are matched.
type Order int64

// The orders.
const (
	BoostOrder Order = iota
	RareFirst
)

// Matcher is a running program that holds a graph.
type Matcher struct {
	command *exec.Cmd
	stdin   io.Closer
	input   *bufio.Writer
	output  *bufio.Reader
}

// Start runs the program, and waits until it has read the graph.
func Start(ctx context.Context, program string, graph Graph) (*Matcher, error) {
	command := exec.CommandContext(ctx, program)
	command.Stderr = os.Stderr
	stdin, inErr := command.StdinPipe()
	stdout, outErr := command.StdoutPipe()
	if err := errors.Join(inErr, outErr, command.Start()); err != nil {
		return nil, err
	}
	m := &Matcher{command: command, stdin: stdin, input: bufio.NewWriter(stdin), output: bufio.NewReader(stdout)}
	m.send(int64(len(graph.Nodes)))
	for _, node := range graph.Nodes {
		m.send(int64(node.Label), int64(node.Value))
	}
	m.sendEdges(graph.Edges)
	if _, err := m.reply(); err != nil {
		return nil, errors.Join(err, m.Close())
	}
	return m, nil
}

// send leaves any error for the next flush.
func (m *Matcher) send(numbers ...int64) {
	for _, number := range numbers {
		_, _ = m.input.Write(append(strconv.AppendInt(m.input.AvailableBuffer(), number, 10), '\n'))
	}
}

func (m *Matcher) sendEdges(edges [][2]uint32) {
	m.send(int64(len(edges)))
	for _, edge := range edges {
		m.send(int64(edge[0]), int64(edge[1]))
	}
}

func (m *Matcher) reply() (line string, err error) {
	if err = m.input.Flush(); err == nil {
		line, err = m.output.ReadString('\n')
	}
	if err != nil {
		return "", fmt.Errorf("the VF2 program stopped: %w", err)
	}
	return line, nil
}

// Count returns the number of embeddings of each pattern. It gives up at the context's deadline.
func (m *Matcher) Count(ctx context.Context, order Order, patterns ...Pattern) ([]int64, error) {
	limit := int64(math.MaxInt32)
	if deadline, ok := ctx.Deadline(); ok {
		limit = time.Until(deadline).Milliseconds() + 1
	}
	m.send(limit, int64(order), int64(len(patterns)))
	for _, pattern := range patterns {
		m.send(int64(len(pattern.Nodes)))
		for _, test := range pattern.Nodes {
			m.send(int64(test.Label), int64(test.Least), int64(test.Greatest))
		}
		m.sendEdges(pattern.Edges)
	}
	line, err := m.reply()
	if err != nil {
		return nil, err
	}
	if line == "late\n" {
		return nil, context.DeadlineExceeded
	}
	var counts []int64
	for field := range strings.FieldsSeq(line) {
		count, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			return nil, err
		}
		counts = append(counts, count)
	}
	return counts, nil
}

// Close ends the program.
func (m *Matcher) Close() error { return errors.Join(m.stdin.Close(), m.command.Wait()) }
