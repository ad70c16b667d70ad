package expr

const (
	// UnitsPerPoll is the most work between two polls of a budget: well under a millisecond as a rule.
	UnitsPerPoll = 1 << 10
	// bytesPerUnit is how much text counts as one unit of work when it is copied or scanned.
	bytesPerUnit = 32
	// operatorsPerUnit is how many operators and operands count as one unit when they are evaluated.
	operatorsPerUnit = 16
)

// Spend counts units of work: one for each item that is built or visited, and one for some tens
// of bytes of text. It polls the budget now and then. Once it has failed, it fails until [Env.Reset].
func (env *Env) Spend(units int) error {
	if env.work += int64(units); env.work > env.pollAfter {
		return env.poll()
	}
	return nil
}

// Stop is Spend for a loop that cannot return an error. [Env.Err] then has it.
func (env *Env) Stop(units int) bool { return env.Spend(units) != nil }

// Err returns why Spend has failed, if it has.
func (env *Env) Err() error { return env.err }

// Work returns the units spent since [Env.Reset].
func (env *Env) Work() int64 { return env.work }

func (env *Env) poll() error {
	if env.err == nil {
		var allowed int64
		allowed, env.err = env.Budget.Poll(env.work)
		env.pollAfter = env.work + min(allowed, UnitsPerPoll)
	}
	if env.err != nil {
		env.pollAfter = -1
	}
	return env.err
}
