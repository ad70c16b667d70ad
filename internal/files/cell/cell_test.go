package cell

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestParse(t *testing.T) {
	const march4, morning = "date('2020-03-04')", "datetime('2020-03-04T05:06:00Z')"
	for _, c := range []struct {
		format Format
		cells  map[string]string // to a literal, or to part of the error
	}{
		{Format{Type: Int}, map[string]string{
			"-12": "-12", "+007": "7", "12.0": "12", "1e3": "1000", "−5": "-5", "1,234,567": "1234567", "1\u00a0234": "1234", " ": "null",
			"1.5": "is not an integer", "(5)": "is not an integer", "1e99999999": "is not an integer",
			"9223372036854775808": "does not fit", "1,234": "--decimal-mark", "2.000": "--decimal-mark",
		}},
		{Format{Type: Float}, map[string]string{
			"1": "1.0", "1.234": "1.234", "1,5": "1.5", "1.234,5": "1234.5", "1,234.5": "1234.5", "1'234.5": "1234.5", "-.5E-1": "-0.05", "0,125": "0.125",
			"-inf": "toFloat('-Infinity')", "1,234": "--decimal-mark", "0x10": "is not a number", "1_0": "is not a number", "1e999": "does not fit",
		}},
		{Format{Type: Float, Mark: Comma}, map[string]string{"1,234": "1.234", "1.234": "1234.0", "1.5": "another decimal mark"}},
		{Format{Type: Bool}, map[string]string{"TRUE": "true", "Yes": "true", "0": "false", "n": "false", "maybe": "is not a boolean"}},
		{Format{Type: Date}, map[string]string{
			"2020-03-04": march4, "2020/3/4": march4, "20200304": march4, "4.3.2020": march4, "4 Mar 2020": march4, "04-MAR-2020": march4,
			"March 4th, 2020": march4, "2020-03-04 00:00:00": march4, "25/12/2020": "date('2020-12-25')", "12/25/2020": "date('2020-12-25')",
			"3/3/2020": "date('2020-03-03')", "03/04/2020": "--date-order dmy", "3/4/20": "year of two digits", "43894": "serial number",
			"2021-02-29": "is not a date", "2020-03-04 10:00": "which a date would lose", "soon": "is not a date",
		}},
		{Format{Type: Date, Order: DayFirst}, map[string]string{"04/03/2020": march4, "12/25/2020": "is not a date"}},
		{Format{Type: Date, Order: MonthFirst}, map[string]string{"03/04/2020": march4}},
		{Format{Type: DateTime}, map[string]string{
			"2020-03-04T05:06:00Z": morning, "2020-03-04 05:06": morning, "4 Mar 2020, 5:06 am": morning, "2020-03-04 05:06:00 UTC": morning,
			"2020-03-04T05:06:07.25+0130": "datetime('2020-03-04T05:06:07.25+01:30')", "2020-03-04": "datetime('2020-03-04T00:00:00Z')",
			"2020-03-04T05:06+01:00[Europe/Berlin]": "datetime('2020-03-04T05:06:00+01:00')", "2020-03-04 25:00": "no valid time",
		}},
		{Format{Type: Int, List: true, Separator: ";"}, map[string]string{"1; 2": "[1, 2]", "1;x": "is not an integer"}},
	} {
		for text, want := range c.cells {
			if v, err := c.format.Parse(text); err != nil {
				assert.ErrorContains(t, err, want, text)
			} else {
				assert.Equal(t, want, v.String(), text)
			}
		}
	}
}

func TestInferenceKeepsWhatWasWritten(t *testing.T) {
	for cells, want := range map[string]string{
		"1|-2": "integer", "1|2.5": "float", "1e-07|2": "float", "1.5|NaN": "float", "TRUE|false": "boolean", "0|1": "integer",
		"1,5|2": "float", "1.234,5|2.000": "float", "1.234|2.000": "float", "0.1000000000000000055511": "float",
		"007|1": "string", "12345678901234567890": "string", "+4930123": "string", "2310009E13": "string", "Nan|Inf": "string",
		"0.12345678901234567890123": "string", "yes|no": "string", "2020-03-04": "string", "1.2.3": "string",
		"9007199254740993|0.5": "string, doubt", "1,234|2,000": "string, doubt", "1,5|2.5": "string, doubt", "1|2|n/a": "string, doubt",
	} {
		var whole Profile
		for i, text := range strings.Split(cells, "|") {
			var part Profile
			part.Add(text, int64(i+1))
			whole.Merge(&part)
		}
		format, doubt := whole.Infer(AnyMark, AnyMark)
		got := format.String()
		if doubt != "" {
			got += ", doubt"
		}
		assert.Equal(t, want, got, cells)
		for text := range strings.SplitSeq(cells, "|") {
			_, err := format.Parse(text)
			assert.NoError(t, err)
		}
	}
}
