// From C++: handles in unique_ptr, and errors as exceptions. Usage: owned grain.stl
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <stokeslet.h>

struct Free {
    void operator()(stokeslet_mobility *handle) const {
        stokeslet_mobility_free(handle);
    }
    void operator()(stokeslet_trajectory *handle) const {
        stokeslet_trajectory_free(handle);
    }
};

// Calls a function whose last argument receives a handle.
template <class Handle, class Function, class... Arguments>
static std::unique_ptr<Handle, Free> make(Function function, Arguments... arguments) {
    Handle *handle = nullptr;
    if (function(arguments..., &handle) < 0)
        throw std::runtime_error(stokeslet_error_message());
    return std::unique_ptr<Handle, Free>(handle);
}

int main(int count, char **words) try {
    auto body = make<stokeslet_mobility>(stokeslet_mobility_read, count > 1 ? words[1] : "-",
                                         nullptr, nullptr);
    stokeslet_trajectory_options options;
    stokeslet_trajectory_options_defaults(&options, sizeof options);
    options.duration = 100;
    options.interval = 10;
    auto path = make<stokeslet_trajectory>(stokeslet_trajectory_compute, body.get(), nullptr,
                                           &options, nullptr);
    const double *row = stokeslet_trajectory_values(path.get());
    for (size_t i = 0; i < stokeslet_trajectory_rows(path.get()); i++, row += 11)
        std::printf("%g %g %g %g\n", row[0], row[1], row[2], row[3]);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
