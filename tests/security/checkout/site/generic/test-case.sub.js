// The pages only link to this.
