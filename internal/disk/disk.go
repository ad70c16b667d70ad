package disk

import (
	"errors"
	"os"
	"runtime"
	"sync/atomic"
)

// Call is a write or a flush that is about to happen.
type Call struct {
	File   *os.File // a folder, if that is flushed
	Offset int64
	Data   []byte // nil for a flush; valid only until the interceptor returns
}

var interceptor atomic.Pointer[func(Call) error]

// Intercept shows every call of the process to see, until stop. If see returns an error, the
// call fails with it. It is for tests, one at a time.
func Intercept(see func(Call) error) (stop func()) {
	interceptor.Store(&see)
	return func() { interceptor.Store(nil) }
}

func announce(call Call) error {
	if see := interceptor.Load(); see != nil {
		return (*see)(call)
	}
	return nil
}

// WriteAt writes all of data, which may lengthen the file.
func WriteAt(file *os.File, data []byte, offset int64) error {
	if err := announce(Call{file, offset, data}); err != nil {
		return err
	}
	_, err := file.WriteAt(data, offset)
	return err
}

// Flush makes a file durable, with its mode and owner.
func Flush(file *os.File) error {
	if err := announce(Call{File: file}); err != nil {
		return err
	}
	return file.Sync()
}

// FlushData makes the bytes and the length of a file durable, which may cost less than [Flush].
func FlushData(file *os.File) error {
	if err := announce(Call{File: file}); err != nil {
		return err
	}
	return syncData(file)
}

// FlushFolder makes the names in a folder durable.
func FlushFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot open a folder for that
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(Flush(folder), folder.Close())
}
