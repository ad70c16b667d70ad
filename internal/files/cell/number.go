package cell

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// DecimalMark is the sign between a number's whole part and its fraction. The other of
// the two may group thousands.
type DecimalMark uint8

// The marks.
const (
	AnyMark DecimalMark = iota
	Point
	Comma
)

const twoMarks = "may have a decimal mark or a thousands separator: say which with --decimal-mark point or --decimal-mark comma"

// number is a cell taken apart under one mark.
type number struct {
	plain           string // as strconv reads it
	whole, fraction string // digits only
	exponent        string
	marked, grouped bool
}

var groupSeparators = [...][]string{
	Point: {",", " ", "\u00a0", "\u202f", "'", "’"},
	Comma: {".", " ", "\u00a0", "\u202f", "'", "’"},
}

func cutDigits(text string) (digits, rest string) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[:i], text[i:]
}

func cutSign(text string) (sign, rest string) {
	for _, minus := range [...]string{"-", "−"} {
		if rest, ok := strings.CutPrefix(text, minus); ok {
			return "-", rest
		}
	}
	return "", strings.TrimPrefix(text, "+")
}

func readNumber(text string, mark DecimalMark) (n number, ok bool) {
	sign, rest := cutSign(text)
	n.whole, rest = cutDigits(rest)
	if len(rest) > 3 && n.whole != "" && len(n.whole) <= 3 && n.whole[0] != '0' {
		rest = n.readGroups(rest, mark)
	}
	if rest != "" && rest[0] == " .,"[mark] {
		n.marked = true
		n.fraction, rest = cutDigits(rest[1:])
	}
	if rest != "" {
		_, power := cutSign(rest[1:])
		if digits, after := cutDigits(power); rest[0]|0x20 != 'e' || digits == "" || after != "" {
			return n, false
		}
		n.exponent = rest
	}
	switch {
	case !n.grouped && (mark == Point || !n.marked) && !strings.HasPrefix(text, "−"):
		n.plain = text
	case n.marked:
		n.plain = sign + n.whole + "." + n.fraction + n.exponent
	default:
		n.plain = sign + n.whole + n.exponent
	}
	return n, n.whole != "" || n.fraction != ""
}

func (n *number) readGroups(text string, mark DecimalMark) (rest string) {
	const mostDigits = 30
	for _, separator := range groupSeparators[mark] {
		for strings.HasPrefix(text, separator) && len(n.whole) < mostDigits {
			group, after := cutDigits(text[len(separator):])
			if len(group) != 3 {
				break
			}
			n.whole, n.grouped, text = n.whole+group, true, after
		}
		if n.grouped {
			break
		}
	}
	return text
}

// readUnderAnyMark reads text under mark, or if that is open under whichever fits.
// Where both fit and differ, it returns the reading with a decimal point.
func readUnderAnyMark(text string, mark DecimalMark) (n number, ok, differ bool) {
	if mark != AnyMark {
		n, ok = readNumber(text, mark)
		return n, ok, false
	}
	n, ok = readNumber(text, Point)
	if ok && !n.grouped && len(n.fraction) != 3 {
		return n, true, false
	}
	other, otherOK := readNumber(text, Comma)
	if !ok {
		return other, otherOK, false
	}
	return n, true, otherOK && other.plain != n.plain
}

func parseInt(text string, mark DecimalMark) (schema.Value, error) {
	if i, ok := plainInt(text); ok {
		return schema.IntValue(i), nil
	}
	n, ok, differ := readUnderAnyMark(text, mark)
	if differ {
		return refuse(text, twoMarks)
	}
	if !ok || len(n.exponent) > len("e+000") || len(n.plain) > 100 {
		return refuse(text, "is not an integer")
	}
	exact, ok := new(big.Rat).SetString(n.plain)
	switch {
	case !ok || !exact.IsInt():
		return refuse(text, "is not an integer")
	case !exact.Num().IsInt64():
		return refuse(text, "does not fit a 64-bit integer")
	}
	return schema.IntValue(exact.Num().Int64()), nil
}

// plainInt is the short way for a cell of digits alone.
func plainInt(text string) (int64, bool) {
	if digits, rest := cutDigits(strings.TrimPrefix(text, "-")); digits == "" || rest != "" {
		return 0, false
	}
	i, err := strconv.ParseInt(text, 10, 64)
	return i, err == nil
}

func parseFloat(text string, mark DecimalMark) (schema.Value, error) {
	n, ok, differ := readUnderAnyMark(text, mark)
	if differ && n.grouped { // 1.234 alone is what every program writes for a float
		return refuse(text, twoMarks)
	}
	if !ok {
		if f, ok := nonFinite(text); ok {
			return schema.FloatValue(f), nil
		}
		if _, ok, _ := readUnderAnyMark(text, AnyMark); ok {
			return refuse(text, "has another decimal mark than the rest of the file, or than --decimal-mark")
		}
		return refuse(text, "is not a number")
	}
	f, err := strconv.ParseFloat(n.plain, 64)
	if err != nil {
		return refuse(text, "does not fit a 64-bit float")
	}
	return schema.FloatValue(f), nil
}

func nonFinite(text string) (float64, bool) {
	sign, word := cutSign(text)
	switch {
	case strings.EqualFold(word, "nan"):
		return math.NaN(), true
	case !strings.EqualFold(word, "inf") && !strings.EqualFold(word, "infinity"):
		return 0, false
	case sign == "-":
		return math.Inf(-1), true
	}
	return math.Inf(1), true
}

// isFaithful reports whether storing n as a number keeps all that was written. It
// does not for 007, +4930123, 2310009E13, or more digits than 64 bits hold.
func (n *number) isFaithful(text string) bool {
	const alwaysExact, sometimesExact = 15, 60
	if text[0] == '+' || len(n.whole) > 1 && (n.whole[0] == '0' || n.exponent != "") || n.marked && n.fraction == "" {
		return false
	}
	if !n.marked && n.exponent == "" {
		_, ok := plainInt(n.plain)
		return ok && n.plain != "-0"
	}
	if n.exponent == "" && len(n.whole)+len(n.fraction) <= alwaysExact {
		return true
	}
	written := strings.Trim(n.whole+n.fraction, "0")
	f, err := strconv.ParseFloat(n.plain, 64)
	if err != nil || written == "" || len(written) > sometimesExact {
		return err == nil && written == ""
	}
	for _, precision := range [...]int{-1, len(written) - 1} {
		stored, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(f), 'e', precision, 64), "e")
		if strings.Replace(stored, ".", "", 1) == written {
			return true
		}
	}
	return false
}
