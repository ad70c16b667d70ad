package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The plot's geometry. Both axes are logarithmic: work from 1, and time from 100 ns.
const (
	margin, decade, decades = 70, 70, 7
	side                    = decade * decades
)

var colours = []string{"#2a78b5", "#d9730d", "#2f8f4e", "#8250df"}

// plot returns an SVG of time against work, with lines for the median unit and for the slowest that is allowed.
func plot(points []point, median float64) string {
	x := func(work float64) float64 { return margin + decade*math.Log10(max(1, work)) }
	y := func(ns float64) float64 { return margin + side - decade*math.Log10(max(1, ns/100)) }
	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	add(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %[1]d" font-family="sans-serif" font-size="12">`, side+2*margin)
	add(`<rect width="100%%" height="100%%" fill="white"/><text x="%d" y="24" font-size="16">Time against work</text>`, margin)
	for i, time := range []string{"100 ns", "1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s"} {
		add(`<path d="M%d %dv%dM%[2]d %[1]dh%[3]d" stroke="#ddd"/>`, margin+i*decade, margin, side)
		add(`<text x="%d" y="%d" text-anchor="middle">%.0f</text>`, margin+i*decade, margin+side+18, math.Pow10(i))
		add(`<text x="%d" y="%d" text-anchor="end">%s</text>`, margin-8, margin+side-i*decade+4, time)
	}
	add(`<text x="%d" y="%d" text-anchor="middle">units of work</text>`, margin+side/2, margin+side+42)
	for i, name := range []string{"the median unit", fmt.Sprint(mostRatio, " times that")} {
		unit := median * math.Pow(mostRatio, float64(i))
		first, last := max(1, 100/unit), min(math.Pow10(decades), 100*math.Pow10(decades)/unit)
		add(`<path d="M%.0f %.0fL%.0f %.0f" stroke="#555" stroke-dasharray="%d"/>`, x(first), y(first*unit), x(last), y(last*unit), 4*i)
		add(`<text x="%.0f" y="%.0f" text-anchor="end">%s</text>`, x(last)-14, y(last*unit)+10, name)
	}
	var groups []string
	for _, p := range points {
		groups = append(groups, p.group)
	}
	groups = slices.Compact(slices.Sorted(slices.Values(groups)))
	for i, group := range groups {
		add(`<text x="%d" y="52" fill="%s">● %s</text>`, margin+i*120, colours[i%len(colours)], html.EscapeString(group))
	}
	for _, p := range points {
		add(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s" opacity="0.7"><title>%s</title></circle>`,
			x(float64(p.work)), y(float64(p.time)), colours[slices.Index(groups, p.group)%len(colours)], html.EscapeString(p.name))
	}
	add("</svg>")
	return svg.String()
}
