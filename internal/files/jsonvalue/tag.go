package jsonvalue

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// untag returns the value that a tag and its text stand for.
func untag(tag, text string) (schema.Value, error) {
	if tag == floatTag {
		f, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return schema.Value{}, fmt.Errorf("%s is not a float", safetext.Excerpt(text))
		}
		return schema.FloatValue(f), nil
	}
	if t, ok := parseTime(time.DateOnly, text); ok && tag == dateTag {
		return schema.DateValue(schema.DateOf(t)), nil
	}
	for _, layout := range []string{time.RFC3339Nano, withOffsetSeconds} {
		if t, ok := parseTime(layout, text); ok {
			return schema.DateTimeValue(t), nil
		}
	}
	return schema.Value{}, fmt.Errorf("%s under %s is not like 2020-03-04 or 2020-03-04T05:06:07Z", safetext.Excerpt(text), tag)
}

// withOffsetSeconds is for the local mean times that zones had before standard time.
const withOffsetSeconds = "2006-01-02T15:04:05.999999999-07:00:00"

func formatDateTime(t time.Time) string {
	_, offset := t.Zone()
	if offset%60 == 0 {
		return t.Format(time.RFC3339Nano)
	}
	sign := '+' // Format misplaces the sign of an offset under a minute
	if offset < 0 {
		sign, offset = '-', -offset
	}
	return fmt.Sprintf("%s%c%02d:%02d:%02d", t.Format("2006-01-02T15:04:05.999999999"), sign, offset/3600, offset/60%60, offset%60)
}

// parseTime is [time.Parse] for any year. It parses the year that has the same
// place in the calendar's 400-year cycle, and then moves the result.
func parseTime(layout, text string) (time.Time, bool) {
	const cycle, base = 400, 2000
	if len(text) < len(time.DateOnly) {
		return time.Time{}, false
	}
	yearEnd := 1 + strings.IndexByte(text[1:], '-')
	year, err := strconv.ParseInt(text[:yearEnd], 10, 32)
	if err != nil || yearEnd < 4 {
		return time.Time{}, false
	}
	standIn := base + int(year%cycle)
	t, err := time.ParseInLocation(layout, strconv.Itoa(standIn)+text[yearEnd:], time.UTC)
	return t.AddDate(int(year)-standIn, 0, 0), err == nil
}
