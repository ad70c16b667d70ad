package expr

import (
	"math"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// functionPrice returns the work of one call and the shape of its result, given those of the arguments.
type functionPrice func(p *Pricer, args []Shape) (work float64, result Shape)

var functionPrices = func() map[string]functionPrice {
	all := map[string]functionPrice{}
	for names, price := range map[string]functionPrice{
		"isEmpty isNaN": flatPrice(0, Scalar(Bool)), "id sign timestamp": flatPrice(0, Scalar(Int)),
		"ceil floor sqrt exp log log10 sin cos tan asin acos atan atan2 cot haversin degrees radians pi e rand": flatPrice(0, Scalar(Float)),
		"round": flatPrice(exactArithmeticUnits, Scalar(Float)), "randomUUID": flatPrice(0, Text(scalarText)),
		"startNode endNode": flatPrice(0, Element(Node)),

		"abs":    unaryPrice(func(s Shape) (float64, Shape) { return 0, Shape{Type: s.Type & Number, Magnitude: s.Magnitude} }),
		"size":   unaryPrice(func(s Shape) (float64, Shape) { return textUnits(s.Text), Integer(max(s.Items, s.Text)) }),
		"length": unaryPrice(func(s Shape) (float64, Shape) { return 0, Integer(s.Items / 2) }),

		"head last":     unaryPrice(func(s Shape) (float64, Shape) { return 0, s.Item() }),
		"tail reverse":  unaryPrice(func(s Shape) (float64, Shape) { return s.Items + s.Nested + textUnits(s.Text), s.Or(Shape{}) }),
		"nodes":         unaryPrice(func(s Shape) (float64, Shape) { return (s.Items + 1) / 2, ListOf((s.Items+1)/2, Element(Node)) }),
		"relationships": unaryPrice(func(s Shape) (float64, Shape) { return s.Items / 2, ListOf(s.Items/2, Element(Edge)) }),

		"trim lTrim rTrim":            unaryPrice(func(s Shape) (float64, Shape) { return 1 + 3*textUnits(s.Text), Text(s.Text) }),
		"left right substring":        unaryPrice(func(s Shape) (float64, Shape) { return 4 * textUnits(s.Text), Text(s.Text) }),
		"toLower lower toUpper upper": unaryPrice(func(s Shape) (float64, Shape) { return 4 + 9*textUnits(s.Text), Text(3 * s.Text) }),

		"toBoolean toBooleanOrNull": conversionPrice(Bool), "toBooleanList": listConversionPrice(Bool),
		"toInteger toIntegerOrNull": conversionPrice(Int), "toIntegerList": listConversionPrice(Int),
		"toFloat toFloatOrNull": conversionPrice(Float), "toFloatList": listConversionPrice(Float),
		"toString toStringOrNull": conversionPrice(String), "toStringList": listConversionPrice(String),

		"date": calendarPrice(Date), "datetime": calendarPrice(DateTime),
		"range": rangePrice, "replace": replacePrice, "split": splitPrice, coalesce: coalescePrice,
		"elementId": func(p *Pricer, _ []Shape) (float64, Shape) {
			return 1, p.Graph.Property(schema.KeyProperty).Or(Text(scalarText))
		},
		"labels": func(p *Pricer, _ []Shape) (float64, Shape) { return 1 + p.Graph.Names().Items, p.Graph.Names() },
		"type":   func(p *Pricer, _ []Shape) (float64, Shape) { return 0, p.Graph.Names().Item() },
		"keys":   keysPrice, "properties": propertiesPrice,
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = price
		}
	}
	return all
}()

func flatPrice(work float64, result Shape) functionPrice {
	return func(*Pricer, []Shape) (float64, Shape) { return work, result }
}

// unaryPrice is for a function whose first argument alone decides its price.
func unaryPrice(price func(Shape) (float64, Shape)) functionPrice {
	return func(_ *Pricer, args []Shape) (float64, Shape) { return price(args[0]) }
}

func converted(s Shape, to Type) (work float64, result Shape) {
	switch {
	case to == String:
		return 0, Text(s.asText())
	case s.Type == Int:
		return 0, Shape{Type: to, Magnitude: s.Magnitude}
	}
	return textUnits(s.Text) + math.Floor(s.Text/8), Scalar(to)
}

func conversionPrice(to Type) functionPrice {
	return unaryPrice(func(s Shape) (float64, Shape) { return converted(s, to) })
}

func listConversionPrice(to Type) functionPrice {
	return unaryPrice(func(s Shape) (float64, Shape) {
		work, item := converted(s.Item(), to)
		return s.Items * (work + item.Append()), ListOf(s.Items, item)
	})
}

func calendarPrice(result Type) functionPrice {
	return func(_ *Pricer, args []Shape) (work float64, _ Shape) {
		for _, s := range args {
			switch work = s.Items; {
			case s.value != nil:
				work = float64(calendarWork(*s.value))
			case s.Type&String != 0 || s.Item().Type&String != 0:
				work += readingZone
			}
		}
		return work, Scalar(result)
	}
}

func rangePrice(_ *Pricer, args []Shape) (float64, Shape) {
	first, last := args[0], args[1]
	items := first.Magnitude + last.Magnitude
	if first.value != nil && last.value != nil {
		items = math.Abs(last.value.Float()-first.value.Float()) + items/(1<<50) // floats round large integers
	}
	if len(args) > 2 && args[2].value != nil {
		items /= max(1, args[2].Magnitude)
	}
	items = math.Floor(items) + 1
	return items, ListOf(items, Integer(max(first.Magnitude, last.Magnitude)))
}

// fieldsPrice returns the work of [Env.fields], and the most fields.
func fieldsPrice(text, separator Shape) (work, fields float64) {
	fields = text.Text + 2
	if separator.value != nil {
		fields = text.Text/max(1, separator.Text) + 2
	}
	return 2*fields + searchPrice(text.Text, separator.Text), fields
}

func replacePrice(_ *Pricer, args []Shape) (float64, Shape) {
	work, fields := fieldsPrice(args[0], args[1])
	result := Text(args[0].Text + fields*args[2].Text)
	return 2*work + growthPrice*textUnits(result.Text), result
}

func splitPrice(_ *Pricer, args []Shape) (float64, Shape) {
	work, fields := fieldsPrice(args[0], args[1])
	parts := ListOf(fields, Text(args[0].Text))
	parts.Text = args[0].Text
	return 2*work + growthPrice*textUnits(parts.Text), parts
}

func coalescePrice(_ *Pricer, args []Shape) (_ float64, s Shape) {
	for _, arg := range args {
		s = s.Or(arg)
	}
	return 0, s
}

func propertiesPrice(p *Pricer, args []Shape) (float64, Shape) {
	work, all := p.Properties(args[0])
	return work + all.Nested, all
}

func keysPrice(p *Pricer, args []Shape) (float64, Shape) {
	work, all := propertiesPrice(p, args)
	keys := ListOf(all.Items, Text(all.Text))
	keys.Text = all.Text
	return work + all.Items, keys
}

// Input is the rows that an aggregate takes in.
type Input struct {
	// Rows counts them as they come, and Total with their repeats. InGroup is the most of those in one group.
	Rows, Total, InGroup float64
}

// Comparisons returns the most that sorting takes for each of n items.
func Comparisons(n float64) float64 { return 4 * math.Log2(1+n) }

// Aggregate adds the work of an aggregate over all its groups, and returns the shape of its result for one.
func (p *Pricer) Aggregate(call *syntax.Call, in Input) Shape {
	args := append(p.each(call.Args, in.Rows), Shape{})
	v := args[0].Or(Shape{})
	if call.Distinct {
		p.Work, in.Total, in.InGroup = p.Work+in.Rows*v.Key(), in.Rows, min(in.InGroup, in.Rows)
	}
	switch call.Name {
	case "count":
		return Integer(in.InGroup)
	case "sum":
		return Shape{Type: Number, Magnitude: in.InGroup * v.Magnitude}.capped()
	case "avg", "stDev", "stDevP":
		return Scalar(Float)
	case "min", "max":
		p.Work += in.Rows * (v.Visit() + v.Nested)
		return v
	case "collect":
		p.Work += in.Rows*v.Nested + in.Total*growthPrice
		return ListOf(in.InGroup, v)
	case "percentileCont", "percentileDisc":
		p.Work += in.Rows * (1 + Comparisons(in.Rows))
		return Scalar(Number)
	}
	p.Work += Endless
	return Anything
}
