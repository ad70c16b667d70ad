package expr

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/gstore-db/gstore/schema"
)

// lastYear is the last that ISO 8601 writes with four digits.
const lastYear = 9999

// longestInstant is more bytes than any date-time with the name of its zone takes. Longer text is not even read.
const longestInstant = 1 << 10

var (
	isoInstant = regexp.MustCompile(`^(?P<year>\d{4})` +
		`(?:-?(?:(?P<month>\d\d)(?:-?(?P<day>\d\d))?|W(?P<week>\d\d)(?:-?(?P<dayOfWeek>\d))?|(?P<ordinalDay>\d{3})))?` +
		`(?:[T ](?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,](?P<nanosecond>\d{1,9}))?)?)?` +
		`(?:(?P<timezone>Z|[+-][\d:]+)(?:\[[^\]]+\])?|\[(?P<timezone>[^\]]+)\])?)?$`)
	isoOffset = regexp.MustCompile(`^([+-])(0\d|1[0-8])(?::?([0-5]\d))?$`)
)

// parseISO returns the components of an ISO 8601 text, as a map would give them.
func parseISO(text string, withTime bool) (fields schema.Fields, ok bool) {
	if len(text) > longestInstant {
		return nil, false
	}
	groups := isoInstant.FindStringSubmatch(text)
	if groups == nil || !withTime && groups[isoInstant.SubexpIndex("hour")] != "" {
		return nil, false
	}
	for i, name := range isoInstant.SubexpNames() {
		switch group := groups[i]; {
		case name == "" || group == "":
		case name == "timezone":
			fields = append(fields, schema.Field{Name: name, Value: schema.StringValue(group)})
		case name == "nanosecond":
			fields = append(fields, schema.Field{Name: name, Value: schema.IntValue(decimal(group + strings.Repeat("0", 9-len(group))))})
		default:
			fields = append(fields, schema.Field{Name: name, Value: schema.IntValue(decimal(group))})
		}
	}
	return schema.SortFields(fields), true
}

// decimal reads a few digits that a pattern has matched. None at all is 0.
func decimal(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64)
	return n
}

// componentReader takes the components of a date or a date-time out of a map, and keeps the first fault.
type componentReader struct {
	rest schema.Fields
	err  error
}

func instantFromFields(fields schema.Fields, result Type) (time.Time, error) {
	a := componentReader{rest: fields}
	var t time.Time
	switch {
	case result == Date:
		t = a.day()
	case a.has("epochSeconds"):
		t = time.Unix(a.number("epochSeconds", -1<<40, 1<<40), int64(a.fraction())).In(a.zone())
	case a.has("epochMillis"):
		t = time.UnixMilli(a.number("epochMillis", -1<<50, 1<<50)).In(a.zone())
	default:
		a.needs("minute", "hour")
		a.needs("second", "minute")
		year, month, day := a.day().Date()
		t = time.Date(year, month, day, a.small("hour", 0, 23), a.small("minute", 0, 59), a.small("second", 0, 59), a.fraction(), a.zone())
	}
	if len(a.rest) > 0 {
		a.failf("%s cannot be made with the component %s here", result, schema.QuoteName(a.rest[0].Name))
	}
	return t, a.err
}

func (a *componentReader) failf(format string, args ...any) {
	if a.err == nil {
		a.err = failf(ErrArgument, format, args...)
	}
}

func (a *componentReader) has(name string) bool { return !a.rest.Get(name).IsNull() }

func (a *componentReader) needs(name, larger string) {
	if a.has(name) && !a.has(larger) {
		a.failf("the component %s needs the component %s", name, larger)
	}
}

func (a *componentReader) take(name string, want Type) schema.Value {
	v := a.rest.Get(name)
	if v.IsNull() {
		return v
	}
	if TypeOf(v)&want == 0 {
		a.failf("%s", typeMismatch("the component "+name, want, TypeOf(v)))
	}
	a.rest = a.rest.With(name, null)
	return v
}

// number takes a component, which is least if it is absent.
func (a *componentReader) number(name string, least, most int64) int64 {
	v := a.take(name, Int)
	if v.IsNull() {
		return least
	}
	if v.Int() < least || v.Int() > most {
		a.failf("the %s must be from %d to %d, not %d", name, least, most, v.Int())
		return least
	}
	return v.Int()
}

func (a *componentReader) small(name string, least, most int) int {
	return int(a.number(name, int64(least), int64(most)))
}

// day takes a day by its month, its week, its quarter or its place in the year.
func (a *componentReader) day() time.Time {
	if a.has("date") {
		return instantOf(a.take("date", Date|DateTime))
	}
	if !a.has("year") {
		a.failf("the component year is missing")
	}
	a.needs("day", "month")
	year := a.small("year", 0, lastYear)
	on := func(month, day int) time.Time { return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC) }
	switch {
	case a.has("week"):
		// 4 January is always in the first week, and 28 December in the last.
		week := a.small("week", 1, weekOf(on(12, 28)))
		return on(1, 4-dayOfWeek(on(1, 4))+7*(week-1)+a.small("dayOfWeek", 1, 7))
	case a.has("quarter"):
		first := 3*a.small("quarter", 1, 4) - 2
		return on(first, a.small("dayOfQuarter", 1, dayOfQuarter(on(first+3, 0))))
	case a.has("ordinalDay"):
		return on(1, a.small("ordinalDay", 1, on(12, 31).YearDay()))
	}
	month := a.small("month", 1, 12)
	return on(month, a.small("day", 1, on(month+1, 0).Day()))
}

// fraction takes the part of a second, in nanoseconds. Each unit given must be less than the next larger one given.
func (a *componentReader) fraction() int {
	total, room := 0, int(time.Second)
	for i, name := range []string{"millisecond", "microsecond", "nanosecond"} {
		if unit := [...]int{1e6, 1e3, 1}[i]; a.has(name) {
			total, room = total+unit*a.small(name, 0, room/unit-1), unit
		}
	}
	return total
}

func (a *componentReader) zone() *time.Location {
	v := a.take("timezone", String)
	if v.IsNull() || v.Text() == "Z" {
		return time.UTC
	}
	name := v.Text()[:min(len(v.Text()), longestInstant)]
	if parts := isoOffset.FindStringSubmatch(name); parts != nil {
		return time.FixedZone("", int(decimal(parts[1]+parts[2])*3600+decimal(parts[1]+parts[3])*60))
	}
	// "Local" would make the value depend on the machine.
	if zone, err := time.LoadLocation(name); err == nil && zone != time.Local {
		return zone
	}
	a.failf("%s is not a time zone, such as '+01:00' or 'Europe/London'", quoted(v))
	return time.UTC
}
