diachron_layer(rewrite)
