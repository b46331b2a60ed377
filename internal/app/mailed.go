package app

type mailedServices struct{}

func (a *App) wireMailed() error { return nil }
