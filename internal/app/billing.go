package app

type billingServices struct{}

func (a *App) wireBilling() error { return nil }
