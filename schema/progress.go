package schema

// Progress is a report from long work.
type Progress struct {
	Stage string // what is being done, such as "sorting edges"
	Done  int64
	Total int64 // 0 when unknown
}

// ProgressFunc receives reports, one at a time. It may be nil.
type ProgressFunc func(Progress)

// Report calls f, if there is one.
func (f ProgressFunc) Report(stage string, done, total int64) {
	if f != nil {
		f(Progress{Stage: stage, Done: done, Total: total})
	}
}
