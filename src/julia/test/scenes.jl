const UNIT_SPHERE = "sphere:radius=1"

"Rotne and Prager's speed of two unit spheres that fall side by side under unit forces."
side_by_side(distance) = 1 / 6pi + (1 + 2 / 3distance^2) / (8pi * distance)

function pair(; keywords...)
    scene = Scene(; tolerance = 1e-2, keywords...)
    for x in (0, 10)
        add_body!(scene, UNIT_SPHERE; position = [x, 0, 0])
    end
    return scene
end

@testset "a pair falls as Rotne and Prager say" begin
    scene = pair()
    @test (length(scene), length(scene_shapes(scene))) == (2, 1)
    found = velocities(scene)
    @test found.converged
    @test isapprox(found.motions[:, 3], fill(-side_by_side(10), 2); rtol = 1e-2)
    @test found.forces ≈ loads(scene)
    matrix = mobility(scene).matrix
    @test isapprox(matrix * vec(loads(scene)'), vec(found.motions'); rtol = 1e-2)
    @test isapprox(gap(scene).width, 8; rtol = 0.05)
    @test gap(scene).bodies == (1, 2)
    moved = poses(scene)
    moved[2, 1] = 5
    set_loads!(set_poses!(scene, moved), 2loads(scene))
    @test isapprox(velocities(scene).motions[1, 3], -2side_by_side(5); rtol = 1e-2)
    set_gradient!(scene, [0 0 0; 1 0 0; 0 0 0])
    @test isapprox(sum(velocities(scene).motions[:, 2]), 5; rtol = 1e-2)
end

@testset "a table, a wall and a fixed body" begin
    table = joinpath(mktempdir(), "pair.csv")
    write(table, "file,z,fixed\n$UNIT_SPHERE,2,1\n$UNIT_SPHERE,8,0\n")
    scene = Scene(table; surroundings = wall([0, 0, 1]), tolerance = 1e-2, once = true, threads = 1)
    GC.gc()
    @test scene_body(scene, 1).fixed && !scene_body(scene, 2).fixed
    @test only(scene_shapes(scene)).info.radius ≈ 1
    @test gap(scene).bodies == (1, nothing)
    found = velocities(scene)
    @test norm(found.motions[1, :]) < 1e-2 * found.speed
    @test found.forces[1, 3] > 0
    @test_throws StokesletError Scene(table * ".gone")
end

@testset "a slip lives as long as its scene" begin
    scene = Scene(; tolerance = 1e-2)
    add_body!(scene, add_shape!(scene, UNIT_SPHERE; slip = [squirmer(3), squirmer(1.5)]))
    set_loads!(scene, zeros(1, 6))
    GC.gc()
    @test isapprox(velocities(scene).motions[1, 3], 3; rtol = 1e-2)
    set_slip!(scene, 1; amplitudes = [0, -1], squirmer = (6, 0))
    @test isapprox(velocities(scene).motions[1, 3], 3; rtol = 2e-2)
    @test_throws DimensionMismatch set_slip!(scene, 1; amplitudes = [1])
    @test_throws ArgumentError add_body!(pair(), only(scene_shapes(scene)))
    @test_throws DomainError begin
        broken = Scene(; tolerance = 1e-2)
        add_body!(broken, add_shape!(broken, UNIT_SPHERE; slip = (_, _) -> sqrt(-1)))
        velocities(broken)
    end
end

@testset "a motor turns its body relative to the parent" begin
    scene = add_motor!(pair(), 2, 1; point = [5, 0, 0], axis = [1, 0, 0], rate = 1)
    @test scene_joint(scene, 1) === nothing
    @test (scene_joint(scene, 2).kind, scene_joint(scene, 2).parent) == (:motor, 1)
    set_rate!(scene, 2, 3)
    @test isapprox(velocities(scene).motions[:, 4], [-1.5, 1.5]; rtol = 1e-2)
    @test_throws StokesletError add_hinge!(scene, 1, 2; point = [5, 0, 0], axis = [0, 1, 0])
    @test_throws BoundsError scene_body(scene, 0)
    @test_throws DimensionMismatch set_poses!(scene, zeros(1, 7))
end

@testset "a path, its checkpoint, its series and its page" begin
    folder, scene = mktempdir(), pair()
    checkpoint, series, page = joinpath.(folder, ("run.checkpoint", "run.pvd", "run.html"))
    stop(time, rows) = time < 20 || throw(InterruptException())
    span = (duration = 30, interval = 10)
    @test_throws InterruptException sediment!(pair(); span..., checkpoint, frame = stop)
    path = sediment!(scene; span..., checkpoint, series)
    @test path.times ≈ [0, 10, 20, 30]
    @test isapprox(path.positions[:, 2, 3], -side_by_side(10) * path.times; rtol = 1e-2)
    @test path.poses[end, :, :] ≈ poses(scene)
    @test scene_time(scene) ≈ 30
    @test count("<DataSet", read(series, String)) >= 4
    report!(page, scene; duration = 1, title = "Two spheres")
    @test occursin("Two spheres", read(page, String))
    @test_throws StokesletError sediment!(scene; thermal_energy = 1)
    @test_throws ArgumentError sediment!(scene; durration = 1)
end

@testset "a scene is for one call at a time" begin
    scene = pair()
    @test_throws ErrorException sediment!(scene; duration = 1, frame = (_, _) -> poses(scene))
    @test_throws DomainError velocities(pair(); progress = (_, _) -> sqrt(-1))
    @test velocities(scene).converged
    @test_throws ArgumentError deepcopy(scene)
    finalize(scene)
    @test_throws ArgumentError velocities(scene)
end
