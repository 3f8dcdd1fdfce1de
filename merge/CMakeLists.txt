diachron_layer(merge)
