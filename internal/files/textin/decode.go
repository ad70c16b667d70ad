package textin

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/gstore-db/gstore/internal/safetext"
)

// ErrEncoding is the cause for a row that is not valid UTF-8 after decoding.
var ErrEncoding = errors.New("the text is not valid UTF-8: name the file's encoding with --encoding, such as windows-1252, windows-1251, gbk or shift_jis")

// Decoder reads input as UTF-8.
type Decoder struct {
	// Encoding names the input's encoding. It may change until the first byte that is not ASCII.
	Encoding string
	// Guessed says that Encoding is a code page which nothing declared.
	Guessed bool

	r       io.Reader
	settled bool
}

var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xef\xbb\xbf", "utf-8", unicode.UTF8},
	{"\xff\xfe\x00\x00", "utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']`)

// Decode finds the encoding of r from, in this order: a byte-order mark, the name
// if it is not empty, the zeros of UTF-16, an XML declaration, and the bytes themselves.
func Decode(r *bufio.Reader, name string) (*Decoder, error) {
	head, _ := r.Peek(256) // a failure shows again at the next read
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			_, err := r.Discard(len(bom.mark))
			return newDecoder(r, bom.name, bom.encoding), err
		}
	}
	if name == "" {
		name = announcedEncoding(head)
	}
	if name == "" {
		return &Decoder{Encoding: "utf-8", r: r}, nil
	}
	found, err := Lookup(name)
	if err != nil {
		return nil, err
	}
	return newDecoder(r, strings.ToLower(name), found), nil
}

// Lookup returns the encoding with this name.
func Lookup(name string) (encoding.Encoding, error) {
	windowsNames := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}
	if standard, ok := windowsNames[strings.ToLower(name)]; ok {
		name = standard
	}
	found, err := htmlindex.Get(name)
	if err != nil || found == encoding.Replacement {
		return nil, fmt.Errorf("unknown encoding %s: try utf-8, utf-16, windows-1252, windows-1251, gbk or shift_jis", safetext.Excerpt(name))
	}
	return found, nil
}

func announcedEncoding(head []byte) string {
	if len(head) >= 4 {
		switch [4]bool{head[0] == 0, head[1] == 0, head[2] == 0, head[3] == 0} {
		case [4]bool{false, true, false, true}:
			return "utf-16le"
		case [4]bool{true, false, true, false}:
			return "utf-16be"
		}
	}
	// Editors that save a file in a new encoding leave its declaration of Unicode as it was.
	if match := xmlDeclaration.FindSubmatch(head); match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return string(match[1])
	}
	return ""
}

func newDecoder(r io.Reader, name string, e encoding.Encoding) *Decoder {
	if e != unicode.UTF8 {
		r = e.NewDecoder().Reader(r)
	}
	return &Decoder{Encoding: name, r: r, settled: true}
}

// Read passes ASCII through. At the first other byte it looks ahead, and settles
// on UTF-8 or Windows-1252 for the rest.
func (d *Decoder) Read(p []byte) (int, error) {
	const lookAhead = 64 << 10
	n, err := d.r.Read(p)
	if d.settled || isASCII(p[:n]) {
		return n, err
	}
	sample := bytes.NewBuffer(bytes.Clone(p[:n]))
	if _, err := io.CopyN(sample, d.r, lookAhead); err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	d.settled, d.Guessed = true, looksWestern(sample.Bytes())
	d.r = io.MultiReader(sample, d.r)
	if d.Guessed {
		d.Encoding, d.r = "windows-1252", charmap.Windows1252.NewDecoder().Reader(d.r)
	}
	return d.r.Read(p)
}

func isASCII(p []byte) bool {
	var seen byte
	for ; len(p) >= 8; p = p[8:] {
		seen |= p[0] | p[1] | p[2] | p[3] | p[4] | p[5] | p[6] | p[7]
	}
	for _, c := range p {
		seen |= c
	}
	return seen < utf8.RuneSelf
}

// looksWestern reports whether sample reads as Windows-1252 and as nothing else.
// Western text has its accented letters in ones and twos among ASCII. Other scripts
// have whole words of high bytes, or lead bytes that are rare signs in that code page.
func looksWestern(sample []byte) bool {
	const rareSigns = "\x81\x83\x86\x87\x88\x89\x8b\x8d\x8f\x90\x98\x9b\x9d"
	var western, foreign, run int
	for len(sample) > 0 {
		c := sample[0]
		_, size := utf8.DecodeRune(sample)
		sample = sample[size:]
		switch run++; {
		case c < utf8.RuneSelf:
			run = 0
		case size > 1 || run > 2 || strings.IndexByte(rareSigns, c) >= 0:
			foreign++
		default:
			western++
		}
	}
	return western > 10*foreign
}
