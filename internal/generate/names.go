package generate

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

var (
	menNames = strings.Fields(`Adam Bruno Carlos Dev Emil Felix Goran Hugo Ivan Jonas Kenji Luca Malik Noah Omar Pavel
		Rafael Sami Tomas Victor`)
	womenNames = strings.Fields(`Ada Bianca Clara Dina Elena Freya Greta Hana Ines Julia Keiko Lena Maya Nora Olga Priya
		Rosa Sofia Tara Vera`)
	givenNames  = append(menNames[:len(menNames):len(menNames)], womenNames...)
	familyNames = strings.Fields(`Adler Baker Costa Duval Eriksen Farah Gomez Haas Ito Jansen Khan Larsen Moreau Novak Okafor
		Petrov Quinn Rossi Silva Tanaka Ueda Varga Weber Young Zhou`)
	adjectives = strings.Fields(`Amber Bitter Broken Crimson Distant Empty Fallen Golden Hidden Hollow Iron Last Little Lost
		Northern Quiet Restless Second Silent Wild`)
	nouns = strings.Fields(`Anchor Bridge Canyon Compass Crown Desert Engine Forest Garden Harbour Island Lantern Letter Mirror
		Orchard Promise River Shadow Signal Summer Tide Tower Voyage Winter`)
	genres = strings.Fields(`Action Adventure Animation Biography Comedy Crime Documentary Drama Family Fantasy History Horror
		Musical Mystery Romance Satire Sport Thriller War Western`)
	languages = strings.Fields(`ar de en es fr hi ja pt ru zh`)
	syllables = strings.Fields(`ba do fe ga ki lo ma ne pu ra si to va zu`)
)

// inventedName returns a different word for each number.
func inventedName(i int64, ending string) string {
	var b strings.Builder
	for base, n := int64(len(syllables)), 0; i > 0 || n < 2; i, n = i/base, n+1 {
		b.WriteString(syllables[i%base])
	}
	return strings.ToUpper(b.String()[:1]) + b.String()[1:] + ending
}

// withRandomName gives each node a name of its own.
func withRandomName(ending string) func(*rng, int64) schema.Fields {
	return func(_ *rng, i int64) schema.Fields { return schema.Fields{textField("name", inventedName(i, ending))} }
}

func (r *rng) personName(given []string) string {
	return r.choose(given) + " " + r.choose(familyNames)
}

func (r *rng) title() string { return "The " + r.choose(adjectives) + " " + r.choose(nouns) }
