package server

func (d *doors) mountMailed() {}
