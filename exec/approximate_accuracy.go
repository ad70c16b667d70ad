package exec

// Accuracy compares approximations with the exact answer, by their rows for the query's variables.
type Accuracy struct {
	Rows int64 // of the exact answer
	// Upper and Lower are nil where there is no such approximation.
	Upper *Score
	Lower *Score
	// StrongF is the F-measure of the upper one's precision and the lower one's recall, and WeakF
	// that of the other two. They are nil unless there are both approximations.
	StrongF *float64
	WeakF   *float64
}

// Score says how well one answer agrees with the exact one. A share of no rows counts as 1.
type Score struct {
	Precision float64 // the share of its rows that are exact ones
	Recall    float64 // the share of the exact rows that it has
	F         float64 // their harmonic mean
}

func (b *Bracket) accuracy(exact []MatchRow) *Accuracy {
	var upper, lower agreement
	truth := map[[2]string]struct{}{}
	for _, v := range b.Variables {
		clear(truth)
		for row := range rowsFor(v.Variable, exact) {
			truth[[2]string{row.Node, row.Target}] = struct{}{}
		}
		upper.add(b.Upper, v.Variable, truth)
		lower.add(b.Lower, v.Variable, truth)
	}
	a := &Accuracy{Rows: int64(len(exact)), Upper: upper.score(b.Upper, len(exact)), Lower: lower.score(b.Lower, len(exact))}
	if a.Upper != nil && a.Lower != nil {
		a.StrongF, a.WeakF = new(fMeasure(a.Upper.Precision, a.Lower.Recall)), new(fMeasure(a.Lower.Precision, a.Upper.Recall))
	}
	return a
}

// agreement counts an approximation's rows for the query's variables, and the exact ones among them.
type agreement struct{ given, right int }

func (a *agreement) add(x *Approximation, variable string, truth map[[2]string]struct{}) {
	if x == nil {
		return
	}
	for row := range rowsFor(variable, x.Rows) {
		if _, exact := truth[[2]string{row.Node, row.Target}]; exact {
			a.right++
		}
		a.given++
	}
}

func (a agreement) score(x *Approximation, exact int) *Score {
	if x == nil {
		return nil
	}
	precision, recall := shareOf(a.right, a.given), shareOf(a.right, exact)
	return &Score{precision, recall, fMeasure(precision, recall)}
}

func shareOf(some, all int) float64 {
	if all == 0 {
		return 1
	}
	return float64(some) / float64(all)
}

func fMeasure(precision, recall float64) float64 {
	if precision+recall == 0 {
		return 0
	}
	return 2 * precision * recall / (precision + recall)
}
