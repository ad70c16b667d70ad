package expr

import (
	"strings"
	"time"

	"github.com/gstore-db/gstore/schema"
)

var temporalFunctions = map[string]*function{
	"date":      temporal(Date, func(t time.Time) schema.Value { return schema.DateValue(schema.DateOf(t)) }),
	"datetime":  temporal(DateTime, schema.DateTimeValue),
	"timestamp": nullaryFunction(Int, stable, func(env *Env) schema.Value { return schema.IntValue(env.now().UnixMilli()) }),
}

// temporal returns date() or datetime(). With no argument they give the present, in UTC.
func temporal(result Type, valueAt func(time.Time) schema.Value) *function {
	apply := func(env *Env, args []schema.Value) (schema.Value, error) {
		if len(args) == 0 {
			return valueAt(env.now()), nil
		}
		env.Stop(calendarWork(args[0]))
		t, err := instantFrom(args[0], result)
		if err == nil && (t.Year() < 0 || t.Year() > lastYear) {
			err = failf(ErrArgument, "the year must be from 0 to %d, not %d", lastYear, t.Year())
		}
		return valueAt(t), err
	}
	return &function{params: []Type{String | Map | Date | DateTime}, optional: 1, result: result, volatility: stable, apply: apply}
}

// readingZone is the work of reading a time zone.
const readingZone = 512

// calendarWork is the work of making a date or a date-time of v. A zone that has a name is read from a file.
func calendarWork(v schema.Value) int {
	const parsing = 16
	if zone := v.Map().Get("timezone").Text(); strings.HasSuffix(v.Text(), "]") || len(zone) > 1 && zone[0] != '+' && zone[0] != '-' {
		return readingZone
	}
	if v.Kind() == schema.KindString {
		return parsing
	}
	return len(v.Map())
}

func instantFrom(v schema.Value, result Type) (time.Time, error) {
	switch v.Kind() {
	case schema.KindString:
		fields, ok := parseISO(v.Text(), result == DateTime)
		if !ok {
			return time.Time{}, failf(ErrArgument, "%s is not %s of ISO 8601, such as %s", quoted(v), result, isoExamples[result])
		}
		return instantFromFields(fields, result)
	case schema.KindMap:
		return instantFromFields(v.Map(), result)
	}
	return instantOf(v), nil
}

var isoExamples = map[Type]string{Date: "'2024-02-29'", DateTime: "'2024-02-29T13:45:00+01:00'"}

// instantOf returns a date-time, or the start of a date in UTC.
func instantOf(v schema.Value) time.Time {
	if v.Kind() == schema.KindDate {
		return v.Date().Time()
	}
	return v.DateTime()
}

func quarterOf(t time.Time) int  { return (int(t.Month()) + 2) / 3 }
func dayOfWeek(t time.Time) int  { return (int(t.Weekday())+6)%7 + 1 }
func offsetOf(t time.Time) int   { _, seconds := t.Zone(); return seconds }
func weekOf(t time.Time) int     { _, week := t.ISOWeek(); return week }
func weekYearOf(t time.Time) int { year, _ := t.ISOWeek(); return year }
func dayOfQuarter(t time.Time) int {
	return t.YearDay() - time.Date(t.Year(), time.Month(3*quarterOf(t)-2), 1, 0, 0, 0, 0, time.UTC).YearDay() + 1
}

var (
	dateComponents = map[string]func(time.Time) int{
		"year": time.Time.Year, "quarter": quarterOf, "month": func(t time.Time) int { return int(t.Month()) },
		"week": weekOf, "weekYear": weekYearOf, "day": time.Time.Day, "ordinalDay": time.Time.YearDay,
		"dayOfWeek": dayOfWeek, "weekDay": dayOfWeek, "dayOfQuarter": dayOfQuarter, "quarterDay": dayOfQuarter,
	}
	timeComponents = map[string]func(time.Time) int{
		"hour": time.Time.Hour, "minute": time.Time.Minute, "second": time.Time.Second,
		"millisecond":   func(t time.Time) int { return t.Nanosecond() / 1e6 },
		"microsecond":   func(t time.Time) int { return t.Nanosecond() / 1e3 },
		"nanosecond":    time.Time.Nanosecond,
		"offsetMinutes": func(t time.Time) int { return offsetOf(t) / 60 }, "offsetSeconds": offsetOf,
	}
)

// component reads .year and its like from a date or a date-time.
func component(v schema.Value, name string) (schema.Value, error) {
	t := instantOf(v)
	switch {
	case dateComponents[name] != nil:
		return schema.IntValue(int64(dateComponents[name](t))), nil
	case v.Kind() == schema.KindDate:
	case timeComponents[name] != nil:
		return schema.IntValue(int64(timeComponents[name](t))), nil
	case name == "timezone" || name == "offset":
		return schema.StringValue(t.Format("Z07:00")), nil
	case name == "epochSeconds":
		return schema.IntValue(t.Unix()), nil
	case name == "epochMillis":
		return schema.IntValue(t.UnixMilli()), nil
	}
	return null, failf(ErrArgument, "%s has no component %s", TypeOf(v), schema.QuoteName(name))
}
