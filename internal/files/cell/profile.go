package cell

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/internal/safetext"
)

// trait is something that at least one cell of a column shows, when read under one mark.
type trait uint8

const (
	notNumber   trait = 1 << iota // it is no number, or would not survive as one
	fractional                    // it needs a float
	decimalMark                   // it has the mark
	grouped                       // it has a thousands separator
	wide                          // it is an integer that a float would round
	proof                         // it is a number under this mark alone
)

// Profile gathers what the cells of a column have in common. Its zero value has seen none.
type Profile struct {
	cells, booleans, numbers, nonFinite int64
	traits                              [Comma + 1]trait
	orders                              [MonthFirst + 1]bool
	firstOther                          string // the first cell that is no number
	firstOtherLine                      int64
}

// Add takes in a cell that is not empty.
func (s *Profile) Add(text string, line int64) {
	s.cells++
	if text = strings.TrimSpace(text); strings.EqualFold(text, "true") || strings.EqualFold(text, "false") {
		s.booleans++
	}
	if _, ok := nonFinite(text); ok {
		s.nonFinite++
		return
	}
	point := traitsUnder(text, Point)
	comma := point
	if strings.ContainsAny(text, ".,") {
		comma = traitsUnder(text, Comma)
	}
	switch {
	case point&comma&notNumber != 0:
		if s.firstOtherLine == 0 {
			s.firstOther, s.firstOtherLine = strings.Clone(text), line
		}
		s.numbers--
	case comma&notNumber != 0:
		point |= proof
	case point&notNumber != 0:
		comma |= proof
	}
	s.numbers++
	s.traits[Point] |= point
	s.traits[Comma] |= comma
}

// AddDate takes in a cell of a column of dates.
func (s *Profile) AddDate(text string) {
	day, _ := cutClock(strings.TrimSpace(text))
	if parts := dateParts(day); len(parts) == 3 {
		s.orders[evidentOrder(day, parts)] = true
	}
}

func traitsUnder(text string, mark DecimalMark) trait {
	const exactInFloat = 15
	n, ok := readNumber(text, mark)
	if !ok || !n.isFaithful(text) {
		return notNumber
	}
	var t trait
	switch {
	case n.marked:
		t = fractional | decimalMark
	case n.exponent != "":
		t = fractional
	case len(n.whole) > exactInFloat:
		if i, _ := plainInt(n.plain); float64(i) >= 1<<63 || int64(float64(i)) != i {
			t = wide
		}
	}
	if n.grouped {
		t |= grouped
	}
	return t
}

// Merge takes in the profile of later cells.
func (s *Profile) Merge(later *Profile) {
	s.cells += later.cells
	s.booleans += later.booleans
	s.numbers += later.numbers
	s.nonFinite += later.nonFinite
	for i := range s.traits {
		s.traits[i] |= later.traits[i]
	}
	for i := range s.orders {
		s.orders[i] = s.orders[i] || later.orders[i]
	}
	if s.firstOtherLine == 0 {
		s.firstOther, s.firstOtherLine = later.firstOther, later.firstOtherLine
	}
}

// IsNumeric reports whether every cell is a number under one of the marks.
func (s *Profile) IsNumeric() bool { return s.numbers > 0 && s.numbers+s.nonFinite == s.cells }

// Mark returns the decimal mark that the cells prove, if they prove just one.
func (s *Profile) Mark() DecimalMark {
	switch point, comma := s.traits[Point]&proof != 0, s.traits[Comma]&proof != 0; {
	case point && !comma:
		return Point
	case comma && !point:
		return Comma
	}
	return AnyMark
}

// Order returns the order of day and month that the cells prove, if they prove just one.
func (s *Profile) Order() DateOrder {
	switch {
	case s.orders[DayFirst] && !s.orders[MonthFirst]:
		return DayFirst
	case s.orders[MonthFirst] && !s.orders[DayFirst]:
		return MonthFirst
	}
	return AnyOrder
}

// Infer returns the format that keeps every cell. Given is the mark that the user
// named, and usual the one that the file's other columns prove. If the result is
// text though the column looks like numbers, doubt says why.
func (s *Profile) Infer(given, usual DecimalMark) (f Format, doubt string) {
	switch {
	case s.cells > 0 && s.booleans == s.cells:
		return Format{Type: Bool}, ""
	case !s.IsNumeric() && s.numbers > 0 && 2*s.numbers >= s.cells && strings.Trim(s.firstOther, "0123456789") != "": // 007 is no surprise
		return f, fmt.Sprintf("line %d holds %s; --null leaves such cells out, and --column-type sets a type",
			s.firstOtherLine, safetext.Excerpt(s.firstOther))
	case !s.IsNumeric():
		return f, ""
	}
	mark := given
	if mark == AnyMark {
		if mark = s.Mark(); mark == AnyMark {
			mark = max(usual, Point)
		}
	}
	t := s.traits[mark]
	switch {
	case t&notNumber != 0:
		return f, "its numbers do not all have the same decimal mark, or not that of --decimal-mark"
	case given == AnyMark && t&grouped != 0 && t&decimalMark == 0:
		return f, "its numbers may have thousands separators; --decimal-mark point or --decimal-mark comma reads them"
	case t&fractional == 0 && s.nonFinite == 0:
		return Format{Type: Int, Mark: mark}, ""
	case t&wide != 0:
		return f, "it has fractions as well as integers that a float would round; --column-type sets a type"
	}
	return Format{Type: Float, Mark: mark}, ""
}
