package cell

import (
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/gstore-db/gstore/schema"
)

// DateOrder says which comes first in a date such as 03/04/2020.
type DateOrder uint8

// The orders.
const (
	AnyOrder DateOrder = iota
	DayFirst
	MonthFirst
)

const notADate = "is not a date: write it like 2020-03-04, 4 Mar 2020 or 04.03.2020"

func parseTemporal(text string, want Type, order DateOrder) (schema.Value, error) {
	day, clock := cutClock(text)
	date, problem := readDate(day, order)
	if problem != "" {
		return refuse(text, problem)
	}
	if clock == "" && want != DateTime {
		return schema.DateValue(date), nil
	}
	t, ok := readClock(date, clock)
	switch hour, minute, second := t.Clock(); {
	case !ok:
		return refuse(text, "has no valid time of day: write it like 2020-03-04T15:06:07+01:00")
	case want != Date:
		return schema.DateTimeValue(t), nil
	case hour+minute+second+t.Nanosecond() != 0:
		return refuse(text, "has a time of day, which a date would lose: make the column's type datetime")
	}
	return schema.DateValue(date), nil
}

// cutClock splits text before the hour.
func cutClock(text string) (day, clock string) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, ""
	}
	day = strings.TrimRight(text[:colon], "0123456789")
	return strings.TrimRight(day, "Tt ,"), text[len(day):]
}

func dateParts(text string) []string {
	if len(text) == len(time.DateOnly) && text[4] == '-' && text[7] == '-' {
		return []string{text[:4], text[5:7], text[8:]}
	}
	if digits, rest := cutDigits(text); len(digits) == len("20200304") && rest == "" {
		return []string{text[:4], text[4:6], text[6:]}
	}
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-/.,", r) || unicode.IsSpace(r) })
}

func readDate(text string, order DateOrder) (date schema.Date, problem string) {
	parts := dateParts(text)
	if len(parts) == 1 && datePart(parts[0]) > 0 {
		return date, "is a number and not a date: if it is a spreadsheet's serial number, format the column as dates and save it again"
	}
	if len(parts) != 3 {
		return date, notADate
	}
	year, month, day := parts[2], parts[1], parts[0]
	switch {
	case len(parts[0]) == 4 && datePart(parts[0]) >= 0 && parts[0][3]-'0' <= 9:
		year, day = parts[0], parts[2]
	case len(year) == 2 && datePart(year) >= 0:
		return date, "has a year of two digits, which leaves the century open: save the file with years of four digits"
	case monthNamed(parts[1]) > 0:
	case monthNamed(parts[0]) > 0:
		month, day = day, month
	default:
		if order == AnyOrder {
			order = evidentOrder(text, parts)
		}
		if order == AnyOrder && datePart(day) != datePart(month) && min(datePart(day), datePart(month), datePart(year)) > 0 {
			return date, "is ambiguous, as the day or the month may come first: say which with --date-order dmy or --date-order mdy"
		}
		if order == MonthFirst {
			month, day = day, month
		}
	}
	date = schema.Date{Year: datePart(year), Month: time.Month(max(datePart(month), monthNamed(month))), Day: datePart(day)}
	if len(year) != 4 || date.Year < 0 || schema.DateOf(date.Time()) != date {
		return date, notADate
	}
	return date, ""
}

// evidentOrder returns the only order in which the parts of a date with its year last make sense.
func evidentOrder(text string, parts []string) DateOrder {
	switch first, second := datePart(parts[0]), datePart(parts[1]); {
	case len(parts[0]) > 2 || first < 0 || second < 0:
		return AnyOrder
	case second > 12:
		return MonthFirst
	case first > 12 || strings.Count(text, ".") == 2: // points are used only where the day comes first
		return DayFirst
	}
	return AnyOrder
}

// datePart returns a number such as 4, 04 or 4th, or else -1.
func datePart(text string) int {
	digits, suffix := cutDigits(text)
	n, err := strconv.Atoi(digits)
	if err != nil || suffix != "" && suffix != "st" && suffix != "nd" && suffix != "rd" && suffix != "th" {
		return -1
	}
	return n
}

func monthNamed(text string) int {
	for month := time.January; month <= time.December && len(text) >= 3; month++ {
		if name := month.String(); len(text) <= len(name) && strings.EqualFold(text, name[:len(text)]) {
			return int(month)
		}
	}
	return -1
}

// readClock returns that time on the date. A time with no zone is in UTC, on every machine.
func readClock(date schema.Date, clock string) (time.Time, bool) {
	if clock == "" {
		return date.Time(), true
	}
	clock, region, hasRegion := strings.Cut(clock, "[")
	clock = strings.ToUpper(strings.Join(strings.Fields(clock), ""))
	clock = strings.TrimSuffix(strings.TrimSuffix(clock, "UTC"), "GMT")
	for _, zone := range [...]string{"Z07:00", "", "Z0700", "Z07"} {
		for _, layout := range [...]string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
			t, err := time.ParseInLocation(layout+zone, clock, time.UTC)
			if err != nil {
				continue
			}
			location := t.Location()
			if zone == "" && hasRegion {
				if location, err = time.LoadLocation(strings.TrimSuffix(region, "]")); err != nil {
					return time.Time{}, false
				}
			}
			return time.Date(date.Year, date.Month, date.Day, t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), location), true
		}
	}
	return time.Time{}, false
}
