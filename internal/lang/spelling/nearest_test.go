package spelling

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNearest(t *testing.T) {
	known := []string{"Person", "name", "ACTED_IN", "cat", "bat", "a", "größe"}
	for name, want := range map[string]string{
		"person": "Person", "Persons": "Person", "anme": "name", "actedin": "ACTED_IN", "grösse": "größe",
		"hat": "bat", "A": "a", "b": "", "Movie": "", "": "",
	} {
		got, ok := Nearest(name, known)
		assert.Equal(t, want, got, name)
		assert.Equal(t, want != "", ok, name)
	}
}
