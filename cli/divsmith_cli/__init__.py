"""The `divsmith` command. Nothing here is public: each subcommand calls a public function."""
