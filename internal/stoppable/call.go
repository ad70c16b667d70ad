package stoppable

import (
	"time"
	"unsafe"
)

// Call runs work that cannot be interrupted on a goroutine, and calls poll every millisecond meanwhile.
// If poll fails, Call returns its error at once, and work is left to finish by itself. So work must
// touch nothing that the caller goes on to use.
func Call(work func(), poll func() error) error {
	done, ticker := make(chan any, 1), time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	go func() {
		defer func() { done <- recover() }()
		work()
	}()
	for {
		select {
		case cause := <-done:
			if cause != nil {
				panic(cause)
			}
			return nil
		case <-ticker.C:
			if err := poll(); err != nil {
				return err
			}
		}
	}
}

// Make returns an empty slice with room for n items. Clearing a large one takes long, so that goes through [Call].
func Make[T any](n int, poll func() error) ([]T, error) {
	const quickBytes = 8 << 20
	if int64(n)*int64(unsafe.Sizeof(*new(T))) <= quickBytes {
		return make([]T, 0, n), nil
	}
	var made []T
	if err := Call(func() { made = make([]T, 0, n) }, poll); err != nil {
		return nil, err
	}
	return made, nil
}
