diachron_layer(cli)
