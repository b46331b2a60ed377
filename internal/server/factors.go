package server

func (d *doors) mountFactors() {}
