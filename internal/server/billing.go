package server

func (d *doors) mountBilling() {}
