package block

import (
	"fmt"

	"github.com/gstore-db/gstore/schema"
)

// DamageError is a [schema.ErrDamaged] that says what to do.
type DamageError struct{ Cause, Advice string }

// RepairAdvice is that of [Damagef].
const RepairAdvice = "try 'gstore check --repair', or restore a backup"

// Damagef reports damage that a repair may mend.
func Damagef(format string, args ...any) error {
	return &DamageError{fmt.Sprintf(format, args...), RepairAdvice}
}

// Foreignf reports what may be no gstore file at all.
func Foreignf(format string, args ...any) error {
	return &DamageError{fmt.Sprintf(format, args...), "check that this is the right file, and if it is restore a backup"}
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%v: %s; %s", schema.ErrDamaged, e.Cause, e.Advice)
}

func (*DamageError) Unwrap() error { return schema.ErrDamaged }
