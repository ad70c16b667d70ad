package spool

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// bufferSize is the most that a Spool keeps in memory.
const bufferSize = 256 << 10

// Spool is a growing sequence of bytes. It must be closed.
type Spool struct {
	dir     string
	file    *os.File
	named   bool  // whether the file still has a name to remove
	written int64 // the bytes in the file
	tail    []byte
}

// New returns an empty spool whose file, if it needs one, is in dir.
func New(dir string) *Spool { return &Spool{dir: dir} }

// Size returns the number of bytes written.
func (s *Spool) Size() int64 { return s.written + int64(len(s.tail)) }

// Write appends p.
func (s *Spool) Write(p []byte) (int, error) {
	if len(s.tail)+len(p) > bufferSize {
		if err := s.writeOut(s.tail); err != nil {
			return 0, err
		}
		s.tail = s.tail[:0]
		if len(p) > bufferSize/2 {
			return len(p), s.writeOut(p)
		}
	}
	s.tail = append(s.tail, p...)
	return len(p), nil
}

func (s *Spool) writeOut(p []byte) error {
	if s.file == nil {
		file, err := os.CreateTemp(s.dir, ".gstore-spool-*")
		if err != nil {
			return fmt.Errorf("creating a temporary file: %w", err)
		}
		s.file, s.named = file, os.Remove(file.Name()) != nil
	}
	n, err := s.file.Write(p)
	s.written += int64(n)
	if err != nil {
		return fmt.Errorf("writing a temporary file: %w", err)
	}
	return nil
}

// Section returns a reader of the bytes from start to end. It is valid until the next write.
func (s *Spool) Section(start, end int64) io.Reader {
	tail := bytes.NewReader(s.tail[max(start-s.written, 0):max(end-s.written, 0)])
	if start >= s.written {
		return tail
	}
	return io.MultiReader(io.NewSectionReader(s.file, start, min(end, s.written)-start), tail)
}

// ReadAt reads as [io.ReaderAt] does.
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset > s.Size() {
		return 0, io.EOF
	}
	n, err := io.ReadFull(s.Section(offset, min(offset+int64(len(p)), s.Size())), p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

// Close discards the bytes.
func (s *Spool) Close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted any more
		if s.named {
			_ = os.Remove(s.file.Name())
		}
	}
	*s = Spool{dir: s.dir}
}

// WriteFrame appends p so that [Frames.Next] returns it whole.
func (s *Spool) WriteFrame(p []byte) error {
	if len(s.tail)+binary.MaxVarintLen64+len(p) <= bufferSize {
		s.tail = append(binary.AppendUvarint(s.tail, uint64(len(p))), p...)
		return nil
	}
	s.tail = binary.AppendUvarint(s.tail, uint64(len(p)))
	_, err := s.Write(p)
	return err
}

// Frames reads what WriteFrame wrote.
type Frames struct{ r *bufio.Reader }

// Frames returns a reader of the frames from start to end, with a buffer of at most the given size.
func (s *Spool) Frames(start, end int64, buffer int) Frames {
	return Frames{bufio.NewReaderSize(s.Section(start, end), int(min(int64(buffer), end-start)))}
}

// Next returns the next frame, in buffer if that is large enough. After the last it returns [io.EOF].
func (f Frames) Next(buffer []byte) ([]byte, error) {
	size, err := binary.ReadUvarint(f.r)
	if err != nil {
		return nil, err
	}
	buffer = slices.Grow(buffer[:0], int(size))[:size]
	if _, err := io.ReadFull(f.r, buffer); err != nil {
		return nil, fmt.Errorf("reading a temporary file: %w", err)
	}
	return buffer, nil
}
