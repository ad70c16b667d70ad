package report

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The chart's geometry, in pixels.
const (
	chartWidth, rowHeight = 960, 20
	plotLeft, plotRight   = 470, 880
	plotTop, plotMargin   = 76, 34
)

const metColour, missedColour, inkColour = "#2a78b5", "#d9730d", "#1f2328"

// Chart returns an SVG with a bar for each goal whose ratio is known, on a logarithmic scale.
func (r *Results) Chart() string {
	verdicts := slices.DeleteFunc(r.verdicts(), func(v verdict) bool { return v.ratio == 0 || !v.isTarget() })
	low, high := -1.0, 1.0
	for _, v := range verdicts {
		low, high = min(low, math.Floor(math.Log10(v.ratio))), max(high, math.Ceil(math.Log10(max(v.ratio, v.Ratio))))
	}
	x := func(ratio float64) float64 { return plotLeft + (plotRight-plotLeft)*(math.Log10(ratio)-low)/(high-low) }
	bottom := plotTop + rowHeight*len(verdicts)

	var svg strings.Builder
	text := func(x float64, y int, attributes, content string) {
		fmt.Fprintf(&svg, "<text x=\"%.1f\" y=\"%d\" %s>%s</text>\n", x, y, attributes, html.EscapeString(content))
	}
	box := func(x, width float64, y, height int, colour string) {
		fmt.Fprintf(&svg, "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", x, y, width, height, colour)
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%s" role="img">`+"\n", chartWidth, bottom+plotMargin, inkColour)
	const title = "How many times faster gstore is than the best peer"
	fmt.Fprintf(&svg, "<title>%s</title>\n", title)
	box(0, chartWidth, 0, bottom+plotMargin, "#ffffff")
	text(16, 28, `font-size="16" font-weight="bold"`, title)
	for i, key := range []struct {
		name, colour string
		width        float64
	}{{"target met", metColour, 12}, {"target missed", missedColour, 12}, {"target", inkColour, 2}} {
		left := 16 + 120*float64(i)
		box(left+12-key.width, key.width, 42, 12, key.colour)
		text(left+18, 52, "", key.name)
	}
	for i := 0; i < len(verdicts); i += 2 {
		box(8, chartWidth-16, plotTop+rowHeight*i, rowHeight, "#f6f8fa")
	}
	for power := low; power <= high; power++ {
		ratio := math.Pow(10, power)
		box(x(ratio)-0.5, 1, plotTop, bottom-plotTop, "#d0d7de")
		for _, y := range []int{plotTop - 6, bottom + 16} {
			text(x(ratio), y, `text-anchor="middle" font-size="11"`, scaled(ratio, "×", "k×", "M×"))
		}
	}
	for i, v := range verdicts {
		y, colour := plotTop+rowHeight*i, missedColour
		if v.met() {
			colour = metColour
		}
		text(plotLeft-10, y+14, `text-anchor="end"`, v.title+" · "+v.peerNames())
		box(min(x(1), x(v.ratio)), max(1, math.Abs(x(v.ratio)-x(1))), y+4, rowHeight-8, colour)
		box(x(v.Ratio)-1, 2, y+1, rowHeight-2, inkColour)
		text(chartWidth-14, y+14, `text-anchor="end"`, v.ratioText())
	}
	return svg.String() + "</svg>\n"
}
