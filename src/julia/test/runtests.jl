using LinearAlgebra
using Stokeslet
using Test

const BALL = Matrix(Diagonal([fill(1 / 6pi, 3); fill(1 / 8pi, 3)]))
const CORNERS = [0.0 0 0; 1 0 0; 0 2 0; 0 0 3]
const FACES = [1 3 2; 1 2 4; 2 3 4; 3 1 4]

@testset "meshes have a row a vertex, and indices from 1" begin
    mesh = Mesh(CORNERS, FACES)
    @test mesh.info.volume ≈ 1
    @test mesh.info.upper == [1, 2, 3]
    @test sortslices(mesh.vertices; dims = 1) == sortslices(CORNERS; dims = 1)
    @test extrema(mesh.faces) == (1, 4)
    @test normalized(mesh).info.radius ≈ 1
    @test_throws ArgumentError Mesh(CORNERS, FACES .- 1)
    @test_throws DimensionMismatch Mesh(permutedims(CORNERS))
end

@testset "a sphere obeys Stokes" begin
    ball = mobility(shape("sphere"; radius = 1); tolerance = 1e-2, strain = true)
    @test ball.converged
    @test ball.info.method == :panel
    @test isapprox(ball.matrix, BALL; rtol = 1e-2)
    @test sum(forces(ball; force = [0, 0, 2]).fz) ≈ 2
    @test isapprox(transport(ball).intrinsic_viscosity, 2.5; rtol = 3e-2)
    far = flow(ball, [0 0 100; 100 0 0]; force = [0, 0, 1]).velocity
    @test isapprox(far, [0 0 2; 0 0 1] / 800pi; rtol = 1e-3)
end

@testset "the flow meets a tolerance" begin
    ball = mobility(beads([0 0 0], 1); tolerance = 1e-2)
    near = flow(ball, [0 0 1.25; 0 0 -2]; force = [0, 0, 6pi], tolerance = 5e-3)
    @test near.converged && maximum(near.error_estimate) == near.info.error_estimate <= 5e-3
    @test all(abs.(near.velocity[:, 3] - [0.944, 0.6875]) .<= near.error_estimate)
    rough = @test_logs (:warn, r"not reached") flow(ball, [0 0 1]; force = [0, 0, 1], effort = 1)
    @test !rough.converged
end

@testset "slip" begin
    ball = mobility(beads([5 0 0], 2); tolerance = 1e-2)
    turning(points, normals) = [-points[:, 2] points[:, 1] .- 5 zeros(size(points, 1))]
    @test isapprox(swim(ball, squirmer(3)).velocity, [0, 0, 2]; atol = 2e-2)
    both = swim(ball, [squirmer(3, 1), turning])
    @test isapprox(both[2].angular_velocity, [0, 0, -1]; atol = 1e-2)
    mixed = (; slip = [squirmer(3), turning], amplitudes = [0.5, 0])
    @test isapprox(flow(ball, [0 0 4]; mixed...).velocity, [0 0 0.125]; atol = 1e-2)
    @test sum(forces(ball; force = [0, 0, 2], mixed...).fz) ≈ 2
    @test_throws DomainError swim(ball, (points, normals) -> sqrt(-1))
    @test_throws DimensionMismatch swim(ball, (points, normals) -> [0, 0, 1])
    @test_throws StokesletError swim(ball, (points, normals) -> normals)
    @test_throws StokesletError swim(Mobility(BALL), squirmer(1))
end

@testset "exact and smoothed bodies" begin
    @test isapprox(mobility("sphere:radius=1"; tolerance = 1e-7).matrix, BALL; rtol = 1e-7)
    facets = shape("sphere"; facets = 80)
    @test (facets.curved, Mesh("disk:radius=2").curved) == (false, true)
    rounded = smooth(facets)
    @test rounded.curved && rounded.info.volume > facets.info.volume
    @test smooth(facets; crease_angle = 0).info.volume ≈ facets.info.volume
    @test_throws StokesletError smooth(facets; crease_angle = 40)
end

@testset "beads" begin
    centers, touching = [0 0 0; 2 0 0], 3 / (1 / 1.290282 + 2 / 1.44924)
    pair = beads(centers, 1)
    @test (pair.radii, pair.info.beads, size(pair.faces)) == ([1, 1], 2, (0, 3))
    @test pair.info.volume ≈ 8pi / 3
    @test isempty(Mesh(CORNERS, FACES).radii)
    solved = mobility(pair; tolerance = 1e-2)
    @test isapprox(transport(solved).translational_radius, touching; rtol = 1e-2)
    @test_throws DimensionMismatch beads(centers, [1, 2, 3])
    @test_throws DimensionMismatch Mesh([centers [1, 1]])
    @test_throws StokesletError beads(centers, [1, -1])

    radii = [0.1, 0.2, 0.3, 0.4]
    unequal = mobility(beads(CORNERS, radii); method = :rpy).matrix
    bare = mobility(Mesh(CORNERS); method = :rpy, origin = zeros(3)).matrix
    mktempdir() do folder
        path = joinpath(folder, "beads.txt")
        write(path, join([join([2radii[i]; CORNERS[i, :]], " ") for i in 1:4], "\n"))
        for columns in ("diameter,x,y,z", [:diameter, :x, :y, :z], ("diameter", "x", "y", "z"))
            @test Mesh(path; columns).radii == radii
            @test mobility(path; columns, method = :rpy, threads = 1).matrix ≈ unequal
        end
    end
    for ignoring in ((; ignore_radii = true), (; beta = 0.25))
        body = mobility(beads(CORNERS, radii); method = :rpy, origin = zeros(3), ignoring...)
        @test body.matrix ≈ bare
    end
end

@testset "matrices are the right way round" begin
    shifted = shift(Mobility(BALL), [0, 0, 0.5])
    cross_matrix = [0 -0.5 0; 0.5 0 0; 0 0 0]
    @test shifted.info.b ≈ cross_matrix / 8pi
    @test shifted.matrix[4:6, 1:3] ≈ shifted.info.b
    @test respond(shifted; force = [1, 0, 0]).angular_velocity ≈ [0, 0.5, 0] / 8pi
    turning = [0 -1 0; 1 0 0; 0 0 0]
    @test respond(Mobility(BALL); gradient = turning).angular_velocity ≈ [0, 0, 1]
    path = trajectory(Mobility(BALL); duration = 1, load = (force = zeros(3), gradient = turning))
    @test isapprox(path.orientations[end, :], [cos(0.5), 0, 0, sin(0.5)]; rtol = 1e-7)
end

@testset "motion" begin
    path = trajectory(Mobility(BALL); duration = 6pi, position = [1, 2, 3])
    @test path.times[end] ≈ 6pi
    @test path.positions[end, :] ≈ [1, 2, 2]
    @test advance(Mobility(BALL), zeros(3), [1, 0, 0, 0], 6pi).position ≈ [0, 0, -1]
    result = analyze(shift(Mobility(BALL), [0.1, 0, 0]))
    @test result.verdict == :attractors
    stable = only(filter(point -> point.stability == :stable, result.fixed_points))
    @test stable.direction ≈ [1, 0, 0]
    @test sweep_offsets(Mobility(BALL), [0 0 0; 0 0 0.1]).verdict == [:no_rotation, :attractors]
end

@testset "surroundings" begin
    ball, floor = mobility("sphere:radius=1"), wall([0, 0, 1])
    @test ball.placement === nothing
    @test gap(ball, wall([3, 0, 4]); position = [5, 0, 0]) ≈ 2
    near, far = place(ball, floor, [0 0 2; 1 0 5]; orientation = [0, 1, 0, 0])
    @test (near.placement.boundary, near.unbounded, near.converged) == (:wall, ball, true)
    @test far.placement.pose == [1, 0, 5, 0, 1, 0, 0]
    # Brenner's series, and Faxen's.
    @test isapprox(near.placement.speed_ratios[3], 1 / 2.125536; rtol = 1e-3)
    @test isapprox(6pi * far.placement.parallel_mobility, 0.888199; rtol = 1e-3)
    surface = free_surface([0, 0, -1])
    below = mobility("sphere:radius=1"; surroundings = surface, position = [0, 0, -2])
    @test isapprox(below.placement.speed_ratios[3], 1 / 1.596682; rtol = 1e-3)
    @test isapprox(flow(near, [1 0 0]; force = [0, 0, 1]).velocity, zeros(1, 3); atol = 1e-6)
    @test boundary_distance(near, [0 0 3; 1 1 -2]) == [3, -2]
    @test shear(floor, 2) == [0 0 2; 0 0 0; 0 0 0]
    turned = place(Mobility(Diagonal(1.0:6)); orientation = [1, 0, 0, 1])
    @test turned.matrix ≈ Diagonal([2, 1, 3, 5, 4, 6])

    bead = mobility("sphere:radius=1"; surroundings = tank("sphere:radius=2"), unit = "um")
    settling = settle(bead, weigh(bead.unbounded; particle_density = 900))
    @test isapprox(settling.motion[3], -200e-12 * 9.80665 * 17 / 124; rtol = 1e-3)

    rough = mobility("sphere:radius=1"; tolerance = 1e-2)
    landing = (; surroundings = floor, position = [0, 0, 2], contact_gap = 0.5, duration = 100)
    path = @test_logs (:warn, r"contact") trajectory(rough; landing...)
    @test path.converged && isapprox(path.positions[end, :], [0, 0, 1.5]; atol = 1e-2)
    mktempdir() do folder
        page, saved = joinpath(folder, "page.html"), joinpath(folder, "tensor.txt")
        @test_logs (:warn, r"contact") report(page, rough; title = "Landing", landing...)
        @test occursin("Landing", read(page, String))
        write_surfaces(joinpath(folder, "lab.vtu"), near)
        @test occursin("boundary", read(joinpath(folder, "lab.vtu"), String))
        save(saved, near)
        @test isequal(mobility(saved).placement, near.placement)
    end

    @test_throws StokesletError mobility("sphere:radius=1"; surroundings = floor)
    @test_throws StokesletError tank("disk:radius=1")
    @test_throws StokesletError trajectory(near)
    @test_throws DimensionMismatch place(ball, floor, [0 0 2 1])
    finalize(floor)
    @test_throws ArgumentError place(ball, floor; position = [0, 0, 2])
end

@testset "files" begin
    mktempdir() do folder
        mesh, saved = joinpath(folder, "body.stl"), joinpath(folder, "tensor.txt")
        save(mesh, Mesh(CORNERS, FACES))
        body = mobility(mesh; tolerance = 1e-2, unit = "um", viscosity = 1e-3)
        @test weigh(body; particle_density = 2000).mass ≈ 2e-15
        save(saved, body)
        @test mobility(saved).matrix == body.matrix
        report(joinpath(folder, "page.html"), body; title = "Pebble")
        @test occursin("Pebble", read(joinpath(folder, "page.html"), String))
        @test_throws StokesletError mobility(joinpath(folder, "missing.stl"))
    end
end

@testset "errors and finalizers" begin
    @test_throws ArgumentError mobility(Mesh(CORNERS, FACES); method = :guess)
    @test_throws ArgumentError mobility(Mesh(CORNERS, FACES); tolerence = 1e-2)
    @test_throws StokesletError Mobility(-BALL)
    body = Mobility(BALL)
    finalize(body)
    @test body.matrix ≈ BALL
    @test_throws StokesletError shift(body, [1, 0, 0])
end

include("scenes.jl")
