fn main() {
    wptsmith::build();
}
