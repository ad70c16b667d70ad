// Package jsonvalue converts between values and JSON, without loss.
//
// An integer is a number with neither point nor exponent, and a float has one of
// them. What JSON lacks is an object with a single tag:
//
//	{"$float": "NaN"}      also "Infinity" and "-Infinity"
//	{"$date": "2020-03-04"}
//	{"$datetime": "2020-03-04T05:06:07.5+01:00"}
//	{"$map": {"$date": 1}} a map whose only key happens to be a tag
//
// Parsing what [Append] wrote gives the same value, for every value that can be
// stored. The output holds no character that a terminal would act on.
package jsonvalue
